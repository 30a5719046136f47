#include "model/reserve_reader.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "base/text.hpp"
#include "model/device_reader.hpp"
#include "model/limit_reader.hpp"

namespace netwatt {
namespace {

constexpr const char* how_to_offer_reserve = "Add  reserve: {}  to a generator or storage.";

// The series of each device that reports a reserve.
std::map<int, int> reserve_offers(const System& system) {
  std::map<int, int> offers;
  for (int index = 0; index < std::ssize(system.reports); ++index) {
    const ReportEntry& report = system.reports[index];
    if (report.name != "reserve") continue;
    offers[report.device] = static_cast<int>(system.terminals.size()) + index;
  }
  return offers;
}

void add_offers_named(const Value& name, const System& system, const std::map<int, int>& offers,
                      const std::string& owner, const Place& place, std::set<int>& series) {
  const std::vector<int> named = devices_named(system, name.text());
  if (named.empty()) {
    std::vector<std::string> valid;
    for (const auto& offer : offers) valid.push_back(system.devices[offer.first].name);
    throw InputError(place, owner + ": there is no device " + name.describe(),
                     suggest(name.text(), valid));
  }
  if (std::none_of(named.begin(), named.end(), [&](int one) { return offers.contains(one); })) {
    throw InputError(place, owner + ": " + name.describe() + " offers no reserve",
                     how_to_offer_reserve);
  }
  for (const int device : named) {
    if (offers.contains(device)) series.insert(offers.at(device));
  }
}

std::set<int> counted_offers(const Value& providers, const System& system, const std::string& owner,
                             const Place& place) {
  const std::map<int, int> offers = reserve_offers(system);
  if (offers.empty())
    throw InputError(place, owner + ": no device offers any", how_to_offer_reserve);
  std::set<int> series;
  if (providers.is_null()) {
    for (const auto& offer : offers) series.insert(offer.second);
    return series;
  }
  if (!providers.is_list() || providers.size() == 0) {
    throw InputError(providers.place(), owner + ": devices must be a list of names",
                     "Write it as [coal, battery].");
  }
  for (std::size_t k = 0; k < providers.size(); ++k) {
    add_offers_named(providers.item(k), system, offers, owner, providers.place(), series);
  }
  return series;
}

}  // namespace

void read_reserves(const Value& section, System& system) {
  if (!section.is_map() && !section.is_null()) {
    throw InputError(section.place(), "reserves must map names to requirements",
                     "Write one as  spinning: {min: 50}");
  }
  SystemHost host(system);
  for (const Entry& entry : section.entries()) {
    const std::string owner = "reserve " + quote(entry.key);
    const Place& place = entry.value.place();
    if (system.document["limits"].find(entry.key) != nullptr) {
      throw InputError(place, owner + " has the name of a limit", "Rename one of them.");
    }
    Limit& reserve = system.limits.emplace_back(
        Limit{.name = entry.key, .is_reserve = true, .per = SpanKind::period});
    read_parameters(
        entry.value, owner, [&](Parameters& p) { reserve.declare_reserve(p); }, &host);
    for (const int series : counted_offers(reserve.providers, system, owner, place)) {
      reserve.shares.push_back({series, 1});
    }
  }
  if (section.size() > 0) return;
  if (const auto offers = reserve_offers(system); !offers.empty()) {
    system.warnings.push_back("device " + quote(system.devices[offers.begin()->first].name) +
                              " offers reserve, but the model has no reserves that ask for any");
  }
}

}  // namespace netwatt
