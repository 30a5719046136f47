#pragma once

#include <functional>
#include <string>
#include <vector>

#include "netwatt/parameters.hpp"

namespace netwatt {

/// What only a model can do for a reader: find the data behind a series, and number reports.
class ParameterHost {
 public:
  virtual ~ParameterHost() = default;
  virtual Series bind(const Value& value, const Parameter& parameter, const std::string& owner) = 0;
  virtual Report add_report(std::string name, const char* unit) = 0;
  virtual void add_terminal(const std::string& /*net*/) {}
};

/// Reads the map `value` into the members that `fields` states. An unknown key, a missing one and
/// a value against its rule are errors that begin with `owner`, such as "device 'battery'".
/// A null `value` is an empty map. Without a host, a series can only be a number.
void read_parameters(const Value& value, const std::string& owner, const Parameters::Fields& fields,
                     ParameterHost* host = nullptr);

/// What `fields` states, as {parameters: [...], reports: [...]}; see `device_descriptions`.
Value describe_parameters(const Parameters::Fields& fields);

bool obeys(double number, const Rule& rule);
/// "at least 0", "above 0 and at most 1"; empty for `rule::any`.
std::string rule_text(const Rule& rule);
/// How `number` breaks the rule: "is 1.2, but must be above 0 and at most 1".
std::string breach_text(double number, const Rule& rule);
/// `value` as a number that obeys `rule`, or an error about `subject`.
double read_number(const Value& value, const Rule& rule, const std::string& subject);

}  // namespace netwatt
