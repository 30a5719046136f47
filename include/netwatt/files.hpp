#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "netwatt/export.hpp"
#include "netwatt/model.hpp"
#include "netwatt/result.hpp"

namespace netwatt {

/// Reads a model file.
NETWATT_API Model load_model(const std::string& path);
/// Writes a model file, and beside it a CSV file for each table that was given in code.
NETWATT_API void save_model(const Model& model, const std::string& path);

/// The sizes of a result that was saved, from its folder or its JSON file. As a model's
/// "fixed_sizes", they let every method run on what `solve` has chosen.
NETWATT_API Value load_sizes(const std::string& path);

/// Reads YAML or JSON. Messages name `source` as the file.
NETWATT_API Value parse_yaml(std::string_view text, const std::string& source);
NETWATT_API std::string to_json(const Value& value);
NETWATT_API std::string to_json(const Result& result);

/// Writes summary.json, report.html and a CSV file each for power, price, state and payment.
NETWATT_API void save_result(const Result& result, const std::string& folder);

/// A model that ships with netwatt.
struct Example {
  std::string name;
  std::string summary;
};
NETWATT_API std::vector<Example> examples();
/// Copies an example's files into `folder`. A file there with other content is an error.
NETWATT_API void copy_example(const std::string& name, const std::string& folder);

/// Replaces a file's content, all at once or not at all.
NETWATT_API void save_text(std::string_view text, const std::string& path);

}  // namespace netwatt
