#include <filesystem>
#include <initializer_list>

#include "base/files.hpp"
#include "base/text.hpp"
#include "netwatt/files.hpp"

namespace netwatt {
namespace {

struct ExampleFile {
  std::string_view example;
  std::string_view name;
  std::string_view content;
};

const std::initializer_list<ExampleFile> example_files = {
#include "example_files.inc"
};

}  // namespace

// An example's summary is the first line of its model, which is a comment.
std::vector<Example> examples() {
  std::vector<Example> all;
  for (const ExampleFile& file : example_files) {
    if (file.name != "model.yaml") continue;
    const std::string_view comment = file.content.substr(0, file.content.find('\n'));
    all.push_back({std::string(file.example), std::string(trim(comment.substr(1)))});
  }
  return all;
}

void copy_example(const std::string& name, const std::string& folder) {
  std::vector<std::pair<std::filesystem::path, std::string_view>> copies;
  for (const ExampleFile& file : example_files) {
    if (file.example != name) continue;
    const auto path = std::filesystem::path(folder) / file.name;
    std::error_code ignored;
    if (std::filesystem::exists(path, ignored) && read_file(path, {}) != file.content) {
      throw InputError(Place::in(path.string()), "the file exists and differs from the example",
                       "Name another folder, or move the file away.");
    }
    copies.emplace_back(path, file.content);
  }
  if (copies.empty()) {
    std::vector<std::string> names;
    for (const Example& example : examples()) names.push_back(example.name);
    throw InputError({}, "there is no example " + quote(name), suggest(name, names));
  }
  for (const auto& [path, content] : copies) write_file_atomically(path, content);
}

}  // namespace netwatt
