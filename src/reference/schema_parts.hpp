#pragma once

#include <initializer_list>
#include <string>

#include "netwatt/value.hpp"

/// The pieces of which the JSON Schema is made.
namespace netwatt::schema {

inline Value list_of(std::initializer_list<Value> items) { return Value::list(items); }
inline Value refer_to(const std::string& definition) {
  return {{"$ref", "#/definitions/" + definition}};
}
inline Value any_of(std::initializer_list<Value> forms) { return {{"anyOf", list_of(forms)}}; }
inline Value array_of(const Value& item) { return {{"type", "array"}, {"items", item}}; }
/// A map whose keys are names that the user chooses.
inline Value by_name(const Value& entry) {
  return {{"type", list_of({"object", "null"})}, {"additionalProperties", entry}};
}

/// A map with the keys that `parameters`, as `describe_parameters` lists them, states and no
/// others.
Value map_of(const Value& parameters);
/// Gives a form to a key that is stated only as "any value", and keeps what is said about it.
void refine(Value& map, const char* key, const Value& form);
/// Adds what `map_of` refers to.
void add_basic_definitions(Value& definitions);

/// With the placeholders of units in words: "money/energy".
std::string unit_in_words(std::string unit);

}  // namespace netwatt::schema
