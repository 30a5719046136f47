#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "netwatt/model.hpp"
#include "netwatt/result.hpp"

namespace netwatt {

/// Reads a model file.
Model load_model(const std::string& path);
/// Writes a model file, and beside it a CSV file for each table that was given in code.
void save_model(const Model& model, const std::string& path);

/// Reads YAML or JSON. Messages name `source` as the file.
Value parse_yaml(std::string_view text, const std::string& source);
std::string to_json(const Value& value);
std::string to_json(const Result& result);

/// Writes summary.json, report.html and a CSV file each for power, price, state and payment.
void save_result(const Result& result, const std::string& folder);

/// A model that ships with netwatt.
struct Example {
  std::string name;
  std::string summary;
};
std::vector<Example> examples();
/// Copies an example's files into `folder`. A file there with other content is an error.
void copy_example(const std::string& name, const std::string& folder);

/// Replaces a file's content, all at once or not at all.
void save_text(std::string_view text, const std::string& path);

}  // namespace netwatt
