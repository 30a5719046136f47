#include "reference/schema_parts.hpp"

#include <vector>

namespace netwatt::schema {
namespace {

Value number_form(const Value& parameter, const char* type) {
  Value form{{"type", type}};
  const std::string rule = parameter["rule"].text();
  if (const Value* least = parameter.find("minimum")) {
    form.add(rule.find("above") != std::string::npos ? "exclusiveMinimum" : "minimum", *least);
  }
  if (const Value* most = parameter.find("maximum")) {
    form.add(rule.find("below") != std::string::npos ? "exclusiveMaximum" : "maximum", *most);
  }
  return any_of({form, refer_to("written_number")});
}

Value form_of(const Value& parameter) {
  const std::string kind = parameter["kind"].text();
  const Value number = number_form(parameter, kind == "integer" ? "integer" : "number");
  if (parameter["may_be_size"].number() != 0) return any_of({number, refer_to("size")});
  if (kind == "number" || kind == "integer") return number;
  if (kind == "numbers") return array_of(number);
  if (kind == "series") return any_of({number, array_of(number), refer_to("series_from_data")});
  if (kind == "choice") return any_of({{{"enum", parameter["choices"]}}, refer_to("cell")});
  if (kind == "section") return map_of(parameter["fields"]);
  if (kind == "sections") return array_of(map_of(parameter["fields"]));
  if (kind == "terminals")
    return {{"type", "object"}, {"additionalProperties", refer_to("series")}};
  if (kind == "value") return Value::map();
  return any_of({refer_to(kind)});  // Draft 7 ignores whatever stands beside a bare reference.
}

Value documented(Value form, const Value& parameter) {
  const std::string unit = unit_in_words(parameter["unit"].text());
  form.add("description", parameter["meaning"].text() + (unit.empty() ? "" : " [" + unit + ']'));
  if (const Value* fallback = parameter.find("default")) form.add("default", *fallback);
  return form;
}

Value text_matching(const char* pattern) { return {{"type", "string"}, {"pattern", pattern}}; }

Value map_with(const Value& properties, const char* required) {
  return {{"type", "object"},
          {"properties", properties},
          {"required", list_of({required})},
          {"additionalProperties", false}};
}

Value series_from_data() {
  const Value number = refer_to("number");
  const Value series = refer_to("series");
  Value column = text_matching(R"(^[^.]*[^.0-9 +-][^.]*\.)");
  column.add("description", "A column of a table, as table.column.");
  const Value scaled{{"column", refer_to("text")},
                     {"scale", number},
                     {"offset", number},
                     {"min", number},
                     {"max", number}};
  const Value day = by_name(number);
  const Value season =
      map_with({{"months", array_of(number)}, {"daily", day}, {"weekend", day}}, "months");
  const Value clock{{"daily", day},
                    {"weekend", day},
                    {"seasons", array_of(season)},
                    {"holidays", Value{{"type", "array"}}}};
  return any_of({column, map_with(scaled, "column"), refer_to("size"), map_with(clock, "daily"),
                 map_with(clock, "seasons"),
                 map_with({{"scenarios", by_name(series)}}, "scenarios"),
                 map_with({{"nominal", series}, {"low", series}, {"high", series}}, "nominal")});
}

}  // namespace

std::string unit_in_words(std::string unit) {
  std::erase_if(unit, [](char c) { return c == '{' || c == '}'; });
  return unit;
}

Value map_of(const Value& parameters) {
  Value properties = Value::map();
  std::vector<Value> required;
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    const Value parameter = parameters.item(i);
    properties.set(parameter["name"].text(), documented(form_of(parameter), parameter));
    if (parameter["required"].number() != 0) required.push_back(parameter["name"]);
  }
  Value map{{"type", "object"}, {"properties", properties}, {"additionalProperties", false}};
  if (!required.empty()) map.add("required", Value::list(std::move(required)));
  return map;
}

void refine(Value& map, const char* key, const Value& form) {
  Value properties = map["properties"];
  Value refined = form.find("$ref") != nullptr ? any_of({form}) : form;
  refined.set("description", properties[key]["description"]);
  properties.set(key, std::move(refined));
  map.set("properties", std::move(properties));
}

// YAML readers disagree on what 1e3, inf, yes, 22:00 and 2026-06-01 are, so each reading is let in.
void add_basic_definitions(Value& definitions) {
  Value cell = text_matching(R"(\$)");
  cell.add("description", "In a group with for_each, $column stands for the row's cell.");
  definitions.add("cell", cell);
  definitions.add(
      "written_number",
      any_of({text_matching(R"(^[-+]?(\.?[iI][nN][fF]|[0-9]*\.?[0-9]*[eE][-+]?[0-9]+)$)"),
              refer_to("cell")}));
  definitions.add("number", any_of({{{"type", "number"}}, refer_to("written_number")}));
  definitions.add("text", {{"not", {{"type", list_of({"array", "object", "null"})}}}});
  definitions.add("flag", any_of({{{"type", "boolean"}},
                                  {{"enum", list_of({"yes", "no", "on", "off", 1, 0})}},
                                  refer_to("cell")}));
  definitions.add("duration", any_of({text_matching(R"(^\s*([0-9.]+\s*[A-Za-z]+\s*)+$)"),
                                      {{"const", 0}},
                                      refer_to("cell")}));
  Value point = array_of(refer_to("number"));
  point.add("minItems", 2);
  point.add("maxItems", 2);
  definitions.add("curve", {{"type", "array"}, {"items", point}, {"minItems", 2}});
  definitions.add("size",
                  map_with({{"size", refer_to("text")}, {"per_unit", refer_to("series")}}, "size"));
  definitions.add("series_from_data", series_from_data());
  definitions.add("series", any_of({refer_to("number"), array_of(refer_to("number")),
                                    refer_to("series_from_data")}));
}

}  // namespace netwatt::schema
