// A policy can hold millions of numbers, which a JSON parser reads far faster than a YAML one.

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/files.hpp"
#include "netwatt/files.hpp"
#include "netwatt/policy.hpp"

namespace netwatt {
namespace {

Value value_of_json(const nlohmann::json& json, int depth, const Place& place) {
  if (depth > limits::nesting)
    throw InputError(place, "this is no policy: it is nested too deeply");
  if (json.is_number()) return json.get<double>();
  if (json.is_string()) return json.get<std::string>();
  if (json.is_boolean()) return json.get<bool>();
  if (json.is_object()) {
    Value map = Value::map();
    for (auto item = json.begin(); item != json.end(); ++item) {
      map.add(item.key(), value_of_json(*item, depth + 1, place));
    }
    return map;
  }
  if (!json.is_array()) return {};
  if (std::all_of(json.begin(), json.end(), [](const auto& item) { return item.is_number(); })) {
    return json.get<std::vector<double>>();
  }
  std::vector<Value> items;
  for (const auto& item : json) items.push_back(value_of_json(item, depth + 1, place));
  return Value::list(std::move(items));
}

}  // namespace

Policy load_policy(const std::string& path) {
  const auto json = nlohmann::json::parse(read_file(path, {}), nullptr, false);
  const Place place = Place::in(path);
  if (json.is_discarded()) {
    throw InputError(place, "this is no policy, or one that was cut short: it is not valid JSON",
                     "Give a file that netwatt policy wrote, such as policy.json in its --out.");
  }
  return Policy(value_of_json(json, 0, place).at(place));
}

void save_policy(const Policy& policy, const std::string& path) {
  write_file_atomically(path, to_json(policy.document()) + '\n', Survive::power_loss);
}

}  // namespace netwatt
