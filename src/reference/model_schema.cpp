#include "base/parameter_reader.hpp"
#include "control/control_settings.hpp"
#include "devices/registry.hpp"
#include "distributed/options.hpp"
#include "model/device_reader.hpp"
#include "model/document.hpp"
#include "model/security.hpp"
#include "netwatt/reference.hpp"
#include "policy/random/random_table.hpp"
#include "policy/settings.hpp"
#include "reference/schema_parts.hpp"
#include "tables/data_set.hpp"
#include "tables/time_section.hpp"

namespace netwatt {
namespace schema {
namespace {

Value section_of(const Value& description) { return map_of(description["parameters"]); }

template <class Section>
Value section_of(void (Section::*declare)(Parameters&) = &Section::declare, Section section = {}) {
  return section_of(describe_parameters([&](Parameters& p) { (section.*declare)(p); }));
}

// What the model itself reads of a device, followed by what the device states.
Value device_form(const DeviceType& type) {
  const auto device = type.create();
  return section_of(describe_parameters([&](Parameters& p) {
    declare_device_type(p);
    std::vector<std::string> nets;
    declare_nets(p, type, nets);
    device->declare(p);
  }));
}

Value group_form() {
  Value form = section_of(describe_parameters([](Parameters& p) {
    declare_device_type(p);
    GroupKeys().declare(p);
  }));
  refine(form, "devices", by_name(refer_to("device")));
  refine(form, "sizes", by_name(section_of<SizeKeys>()));
  return form;
}

// With if and then, an editor offers and checks the keys of the one type that is named.
void add_device_definitions(Value& definitions) {
  std::vector<Value> names;
  std::vector<Value> cases;
  const auto add = [&](const std::string& name, const std::string& summary, Value form) {
    form.add("description", summary);
    definitions.add(name, std::move(form));
    names.push_back({{"const", name}, {"description", summary}});
    const Value is_named{{"properties", {{"type", {{"const", name}}}}},
                         {"required", list_of({"type"})}};
    cases.push_back({{"if", is_named}, {"then", refer_to(name)}});
  };
  for (const DeviceType& type : built_in_device_types()) {
    add(type.name, type.summary, device_form(type));
  }
  add("group", GroupKeys::summary, group_form());
  names.push_back(refer_to("cell"));
  definitions.add("device", {{"type", "object"},
                             {"properties", {{"type", {{"anyOf", Value::list(names)}}}}},
                             {"required", list_of({"type"})},
                             {"allOf", Value::list(cases)}});
}

Value scenarios_form() {
  Value form = section_of<ScenarioSet>();
  refine(form, "probabilities", by_name(refer_to("number")));
  refine(form, "risk", refer_to("risk"));
  return form;
}

Value section_with_risk(const Value& description) {
  Value form = section_of(description);
  refine(form, "risk", refer_to("risk"));
  return form;
}

Value limit_form() {
  Value form = section_of<Limit>();
  for (const char* side : {"produced", "consumed"}) refine(form, side, by_name(refer_to("number")));
  return form;
}

// For keys that are found from the data, or have to be given, if they are left out.
Value without_defaults(Value form, std::initializer_list<const char*> keys) {
  Value properties = form["properties"];
  for (const char* key : keys) {
    Value property = properties[key];
    property.erase("default");
    properties.set(key, std::move(property));
  }
  form.set("properties", std::move(properties));
  return form;
}

Value document_form() {
  const Value table = without_defaults(section_of(describe_table_options()),
                                       {"day_first", "stamps", "decimal", "separator"});
  const Value forecast = without_defaults(section_of(describe_forecast_entry()), {"sd", "method"});
  const Value random = without_defaults(section_of(describe_random_entry()), {"method"});
  Value form = section_of<Document>();
  refine(form, "time", section_of(describe_time_section()));
  refine(form, "data", by_name(any_of({refer_to("text"), table})));
  refine(form, "devices", by_name(refer_to("device")));
  refine(form, "sizes", by_name(section_of<SizeKeys>()));
  refine(form, "limits", by_name(any_of({limit_form(), section_of<SizeLimit>()})));
  refine(form, "fixed_sizes", by_name(refer_to("number")));
  refine(form, "reserves", by_name(section_of(&Limit::declare_reserve)));
  refine(form, "security", section_of<Security>());
  refine(form, "scenarios", scenarios_form());
  refine(form, "forecasts", by_name(any_of({refer_to("text"), forecast})));
  refine(form, "control", section_with_risk(describe_control_section()));
  refine(form, "random", by_name(random));
  refine(form, "policy", section_with_risk(describe_policy_section()));
  refine(form, "distributed", section_of(describe_distributed()));
  return form;
}

}  // namespace
}  // namespace schema

Value model_schema() {
  using namespace schema;
  Value all{{"$schema", "http://json-schema.org/draft-07/schema#"}, {"title", "netwatt model"}};
  const Value document = document_form();
  for (const Entry& entry : document.entries()) all.add(entry.key, entry.value);
  Value definitions = Value::map();
  add_device_definitions(definitions);
  const Value cvar = section_of(&Risk::declare, Risk{.weight = 1});
  definitions.add("risk", any_of({{{"enum", list_of({"expected", "worst_case"})}}, cvar}));
  add_basic_definitions(definitions);
  all.add("definitions", std::move(definitions));
  return all;
}

}  // namespace netwatt
