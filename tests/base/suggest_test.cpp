#include <gmock/gmock.h>

#include "base/text.hpp"

namespace netwatt {
namespace {

using Pairs = std::vector<std::pair<std::string, std::string>>;

std::string suggestion(const std::string& unknown, const std::vector<std::string>& valid) {
  return suggest(unknown, valid);
}

TEST(Suggest, OffersNoNameOfAnotherMeaning) {
  const Pairs strangers{{"power_min", "power_max"},
                        {"power_mni", "power_max"},
                        {"min_power", "power_max"},
                        {"powermin", "power_max"},
                        {"power_minimum", "power_maximum"},
                        {"power_init", "power_min"},
                        {"charge_max", "discharge_max"},
                        {"charge_efficiency", "discharge_efficiency"},
                        {"charge_cost", "change_cost"},
                        {"buy_price", "sell_price"},
                        {"import_max", "export_max"},
                        {"Imported (kWh)", "Exported (kWh)"},
                        {"ramp_up", "ramp_down"},
                        {"min_up", "min_down"},
                        {"energy_init", "energy_final"},
                        {"temperature_final", "temperature_min"},
                        {"energy_final_max", "energy_final_min"},
                        {"volume_final_min", "volume_min"},
                        {"time_start", "time_end"},
                        {"startup_cost", "shutdown_cost"},
                        {"inflow", "outflow"},
                        {"cut_in", "cut_out"},
                        {"cycles", "cyclic"}};
  for (const auto& [one, other] : strangers) {
    EXPECT_EQ(suggestion(one, {other}), "The choices are " + other + '.') << one;
    EXPECT_EQ(suggestion(other, {one}), "The choices are " + one + '.') << other;
  }
}

TEST(Suggest, FindsWhatWasMisspeltShortenedOrReordered) {
  const std::vector<std::string> valid{"power_min",         "power_max",   "energy_init",
                                       "energy_max",        "sell_price",  "temperature_min",
                                       "charge_efficiency", "startup_cost"};
  const Pairs slips{{"power_mni", "power_min"},        {"pwer_mx", "power_max"},
                    {"max_power", "power_max"},        {"powerMax", "power_max"},
                    {"POWER-MAX", "power_max"},        {"powermax", "power_max"},
                    {"energy_initial", "energy_init"}, {"energy_max_kWh", "energy_max"},
                    {"temp_min", "temperature_min"},   {"charging_efficency", "charge_efficiency"},
                    {"start_up_cost", "startup_cost"}, {"export_price", "sell_price"}};
  for (const auto& [written, meant] : slips) {
    EXPECT_EQ(suggestion(written, valid), "Did you mean '" + meant + "'?") << written;
  }
  EXPECT_EQ(suggestion("power_mix", valid), "Did you mean 'power_min' or 'power_max'?");
}

}  // namespace
}  // namespace netwatt
