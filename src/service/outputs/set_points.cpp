#include "service/outputs/set_points.hpp"

#include <fmt/format.h>

#include <cmath>

#include "base/calendar.hpp"

namespace netwatt::service {
namespace {

// Puts one device's part of a plan into words.
class Explanation {
 public:
  Explanation(const Site& site, const Site::Controlled& device, const Result& plan)
      : plan_(plan),
        power_(plan.power[device.name]),
        price_(plan.price[device.net]),
        one_watt_(1 / site.own_unit(Unit::Kind::power).size) {}

  std::string of_store(const std::string& intent) const {
    if (intent == "self_consume") {
      return "It stores the surplus and covers the deficit, since nothing else would cost less.";
    }
    if (intent == "charge_at_least") return now("charges") + next(-1, "discharges");
    if (intent == "discharge_at_least") return now("discharges") + next(1, "charges");
    return fmt::format("It does not discharge, as energy is worth only {}.{}", worth(0),
                       next(-1, "discharges"));
  }

  std::string of_other() const {
    if (std::abs(power_[0]) > one_watt_) return now(power_[0] > 0 ? "runs" : "generates");
    const std::string later = next(1, "runs it") + next(-1, "generates");
    return fmt::format("It rests while energy is worth {}.{}", worth(0), later);
  }

 private:
  std::string worth(int period) const {
    const Units& units = plan_.units;
    return fmt::format("{:.3g} {}", price_[period],
                       units.spell(units.currency.empty() ? "per {energy}" : "{money}/{energy}"));
  }

  std::string now(const char* verb) const {
    const double size = std::abs(power_[0]);
    return fmt::format("It {} at {:.{}f} {} while energy is worth {}.", verb, size,
                       size < 100 ? 2 : 0, plan_.units.power, worth(0));
  }

  std::string next(int sign, const char* verb) const {
    for (int t = 1; t < plan_.time.size(); ++t) {
      if (sign * power_[t] <= one_watt_) continue;
      const std::string when = plan_.time.zone().format(plan_.time.start(t));
      const bool is_far = plan_.time.start(t) - plan_.time.start(0) >= seconds_per_day;
      return fmt::format(" The plan next {} at {}{}, when it is worth {}.", verb,
                         when.substr(11, 5), is_far ? " on " + when.substr(0, 10) : "", worth(t));
    }
    return {};
  }

  const Result& plan_;
  const std::vector<double>& power_;
  const std::vector<double>& price_;
  double one_watt_;
};

std::optional<double> bound_in(const Value& intent, const char* key) {
  return intent[key].is_number() ? std::optional(intent[key].number()) : std::nullopt;
}

}  // namespace

std::vector<SetPoint> set_points_of(const Site& site, const Result& plan) {
  std::vector<SetPoint> set_points;
  for (const Site::Controlled& device : site.controlled) {
    const double power = plan.power[device.name].front();
    const Value& intent = plan.details["intents"][device.name];
    SetPoint point{device.name, "hold", power, power, power};
    if (!intent.is_null()) {
      point = {device.name, intent["intent"].text(), power, bound_in(intent, "power_min"),
               bound_in(intent, "power_max")};
    }
    // To an inverter, hold means to rest. A store that is held at some other power must be told
    // more.
    if (device.is_store && point.intent == "hold" && point.power_min == point.power_max &&
        power != 0) {
      point.intent = power > 0 ? "charge_at_least" : "discharge_at_least";
    }
    const Explanation explanation(site, device, plan);
    point.reason = device.is_store ? explanation.of_store(point.intent) : explanation.of_other();
    set_points.push_back(std::move(point));
  }
  return set_points;
}

std::vector<SetPoint> safe_set_points(const Site& site) {
  std::vector<SetPoint> set_points;
  for (const Site::Controlled& device : site.controlled) {
    set_points.push_back({.device = device.name, .reason = "It is left to its own controller."});
  }
  return set_points;
}

}  // namespace netwatt::service
