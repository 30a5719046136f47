#include "model/limit_reader.hpp"

#include <map>

#include "base/text.hpp"
#include "model/device_reader.hpp"

namespace netwatt {
namespace {

// Whether `name`, or a group that it is in, matches. A star stops at a slash.
bool is_named_by(std::string_view name, std::string_view pattern) {
  std::size_t star = std::string_view::npos;
  std::size_t resume = 0;
  std::size_t p = 0;
  for (std::size_t n = 0; n < name.size();) {
    if (p == pattern.size() && name[n] == '/') return true;
    if (p < pattern.size() && pattern[p] == '*') {
      star = ++p;
      resume = n;
    } else if (p < pattern.size() && pattern[p] == name[n]) {
      ++p;
      ++n;
    } else if (star != std::string_view::npos && name[resume] != '/') {
      p = star;
      n = ++resume;
    } else {
      return false;
    }
  }
  return pattern.find_first_not_of('*', p) == std::string_view::npos;
}

// A device with two terminals takes energy at the first and gives it at the last.
std::vector<int> terminals_named(const System& system, const Entry& entry, bool produced,
                                 const std::string& subject) {
  std::vector<int> terminals;
  for (const int index : devices_named(system, entry.key)) {
    const DeviceEntry& device = system.devices[index];
    const bool alone = device.name == entry.key;
    for (int k = 0; k < device.terminals(); ++k) {
      if (alone && k != (produced ? device.terminals() - 1 : 0)) continue;
      terminals.push_back(device.first_terminal + k);
    }
  }
  if (!terminals.empty()) return terminals;
  std::vector<std::string> valid;
  for (int terminal = 0; terminal < static_cast<int>(system.terminals.size()); ++terminal) {
    valid.push_back(system.terminal_name(terminal));
    if (valid.back() == entry.key) return {terminal};
  }
  throw InputError(entry.value.place(), subject + ": there is no device " + quote(entry.key),
                   suggest(entry.key, valid));
}

void resolve_shares(Limit& limit, const System& system, const std::string& owner) {
  std::map<int, double> weights;
  for (const bool produced : {true, false}) {
    const Value& written = produced ? limit.produced : limit.consumed;
    const std::string subject = owner + (produced ? ": produced" : ": consumed");
    if (!written.is_map() && !written.is_null()) {
      throw InputError(written.place(), subject + " must map devices to weights",
                       "Write it as {coal: 0.9, gas: 0.4}.");
    }
    for (const Entry& entry : written.entries()) {
      const double weight = read_number(entry.value, rule::any, subject + '.' + entry.key);
      for (const int terminal : terminals_named(system, entry, produced, subject)) {
        weights[terminal] += produced ? -weight : weight;
      }
    }
  }
  for (const auto& [terminal, weight] : weights) limit.shares.push_back({terminal, weight});
}

}  // namespace

std::vector<int> devices_named(const System& system, std::string_view pattern) {
  std::vector<int> found;
  for (int index = 0; index < static_cast<int>(system.devices.size()); ++index) {
    if (system.devices[index].name == pattern) return {index};
    if (is_named_by(system.devices[index].name, pattern)) found.push_back(index);
  }
  return found;
}

void read_limits(const Value& section, System& system) {
  if (!section.is_map() && !section.is_null()) {
    throw InputError(section.place(), "limits must map names to limits",
                     "Write one as  co2: {produced: {coal: 0.9}, max: 1000}");
  }
  SystemHost host(system);
  for (const Entry& entry : section.entries()) {
    const std::string owner = "limit " + quote(entry.key);
    Limit& limit = system.limits.emplace_back();
    limit.name = entry.key;
    read_parameters(
        entry.value, owner, [&](Parameters& p) { limit.declare(p); }, &host);
    resolve_shares(limit, system, owner);

    const auto refuse_if = [&](bool broken, const char* problem, const char* remedy) {
      if (broken) throw InputError(entry.value.place(), owner + problem, remedy);
    };
    const bool constant = limit.low.is_constant() && limit.high.is_constant();
    refuse_if(limit.shares.empty(), " names no device", "Add produced or consumed.");
    refuse_if(!entry.value.find("min") && !entry.value.find("max"), " has no bound",
              "Add min or max.");
    refuse_if(constant && limit.low.offset > limit.high.offset, " has min above max", "Swap them.");
    refuse_if(!constant && limit.per == Limit::Per::horizon,
              " holds for the whole time, so its bounds must be numbers",
              "Give numbers, or add per: period.");
  }
}

}  // namespace netwatt
