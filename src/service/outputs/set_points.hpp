#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "netwatt/result.hpp"
#include "service/site/site.hpp"

namespace netwatt::service {

/// What each device is told in safe mode: to follow its own controller.
inline constexpr const char* safe_intent = "safe";

/// Those that an action may have a value for. `no_charge` is the `hold` that keeps room in a store.
constexpr std::array<const char*, 6> all_intents() {
  return {"self_consume", "charge_at_least", "discharge_at_least",
          "hold",         "no_charge",       safe_intent};
}

/// What one device should do now.
struct SetPoint {
  /// Whether it holds a store back from charging, and not from discharging.
  bool keeps_room() const { return intent == "hold" && power_max && !power_min; }

  std::string device;
  std::string intent = safe_intent;
  std::optional<double> power;  ///< Into the device. There is none in safe mode.
  std::optional<double> power_min;
  std::optional<double> power_max;
  std::string reason;  ///< In words.
};

std::vector<SetPoint> set_points_of(const Site& site, const Result& plan);
std::vector<SetPoint> safe_set_points(const Site& site);

}  // namespace netwatt::service
