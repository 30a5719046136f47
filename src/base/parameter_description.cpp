

#include <cmath>

#include "base/calendar.hpp"
#include "base/parameter_reader.hpp"

namespace netwatt {
namespace {

// An infinite default means "no limit", and is left out.
Value finite_or_null(double number) { return std::isfinite(number) ? Value(number) : Value(); }

class ParameterDescriber final : public Parameters {
 public:
  bool number(double& target, const Parameter& parameter) override {
    return note("number", parameter, finite_or_null(target));
  }
  bool number(std::optional<double>& /*target*/, const Parameter& parameter) override {
    return note("number", parameter);
  }
  bool capacity(Bound& target, const Parameter& parameter) override {
    number(target.value, parameter);
    parameters_.back().add("may_be_size", true);
    return false;
  }
  bool integer(int& target, const Parameter& parameter) override {
    return note("integer", parameter, obeys(target, parameter.rule) ? Value(target) : Value());
  }
  bool flag(bool& target, const Parameter& parameter) override {
    return note("flag", parameter, target);
  }
  bool text(std::string& target, const Parameter& parameter) override {
    return note("text", parameter, target.empty() ? Value() : Value(target));
  }
  bool choice(int& target, const Parameter& parameter,
              const std::vector<const char*>& words) override {
    note("choice", parameter, words[target]);
    parameters_.back().add("choices", Value::list({words.begin(), words.end()}));
    return false;
  }
  bool duration(double& hours, const Parameter& parameter) override {
    const bool has_default = obeys(hours, parameter.rule) && std::isfinite(hours);
    return note(
        "duration", parameter,
        has_default ? Value(format_duration({.seconds = std::round(3600 * hours)})) : Value());
  }
  bool series(Series& target, const Parameter& parameter) override {
    return note("series", parameter, finite_or_null(target.offset));
  }
  bool numbers(std::vector<double>& /*target*/, const Parameter& parameter) override {
    return note("numbers", parameter);
  }
  bool curve(std::vector<Point>& /*target*/, const Parameter& parameter) override {
    return note("curve", parameter);
  }
  bool section(const Parameter& parameter, const Fields& fields) override {
    return note_nested("section", parameter, fields);
  }
  bool sections(const Parameter& parameter, const Fields& fields) override {
    return note_nested("sections", parameter, fields);
  }
  bool terminals(std::vector<Series>& /*target*/, const Parameter& parameter) override {
    return note("terminals", parameter);
  }
  bool value(Value& target, const Parameter& parameter) override {
    return note("value", parameter, target);
  }
  void report(Report& /*target*/, std::string name, const char* unit,
              const char* meaning) override {
    reports_.push_back({{"name", std::move(name)}, {"unit", unit}, {"meaning", meaning}});
  }

  Value description() const {
    return {{"parameters", Value::list(parameters_)}, {"reports", Value::list(reports_)}};
  }

 private:
  bool note(const char* kind, const Parameter& parameter, const Value& fallback = {}) {
    const bool required = parameter.need == Need::required;
    Value entry{{"name", parameter.name},
                {"kind", kind},
                {"unit", parameter.unit},
                {"meaning", parameter.meaning},
                {"required", required}};
    if (!required && !fallback.is_null()) entry.add("default", fallback);
    const Rule& rule = parameter.rule;
    if (const std::string text = rule_text(rule); !text.empty()) entry.add("rule", text);
    if (rule.low > -unlimited) entry.add("minimum", rule.low);
    if (rule.high < unlimited) entry.add("maximum", rule.high);
    parameters_.push_back(std::move(entry));
    return false;
  }

  bool note_nested(const char* kind, const Parameter& parameter, const Fields& fields) {
    ParameterDescriber nested;
    fields(nested);
    note(kind, parameter);
    parameters_.back().add("fields", Value::list(nested.parameters_));
    reports_.insert(reports_.end(), nested.reports_.begin(), nested.reports_.end());
    return false;
  }

  std::vector<Value> parameters_;
  std::vector<Value> reports_;
};

}  // namespace

Value describe_parameters(const Parameters::Fields& fields) {
  ParameterDescriber describer;
  fields(describer);
  return describer.description();
}

}  // namespace netwatt
