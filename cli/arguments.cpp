#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "command.hpp"
#include "netwatt/value.hpp"

namespace netwatt::cli {

const std::vector<std::string>& Arguments::all(const std::string& name) const {
  static const std::vector<std::string> none;
  const auto found = values.find(name);
  return found == values.end() ? none : found->second;
}

std::string Arguments::text(const std::string& name, const std::string& fallback) const {
  return has(name) ? all(name).back() : fallback;
}

std::optional<double> Arguments::number(const std::string& name, double least, double most) const {
  if (!has(name)) return std::nullopt;
  const Value value = Value::parse_scalar(text(name));
  if (!value.is_number() || value.number() < least || value.number() > most) {
    throw InputError({}, fmt::format("{} is {}, but must be a number from {} to {}", name,
                                     value.describe(), least, most));
  }
  return value.number();
}

std::optional<int> Arguments::integer(const std::string& name, int least, int most) const {
  const auto value = number(name, least, most);
  if (!value) return std::nullopt;
  if (*value != std::floor(*value)) {
    throw InputError({}, fmt::format("{} is {}, but must be a whole number", name, *value));
  }
  return static_cast<int>(*value);
}

int Arguments::choice(const std::string& name, const std::vector<std::string>& words) const {
  const auto found = std::find(words.begin(), words.end(), text(name, words.front()));
  if (found == words.end()) {
    throw InputError({}, fmt::format("{} is {}, but must be one of {}", name,
                                     Value(text(name)).describe(), fmt::join(words, ", ")));
  }
  return static_cast<int>(found - words.begin());
}

}  // namespace netwatt::cli
