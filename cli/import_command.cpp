#include <fmt/format.h>

#include <filesystem>

#include "commands.hpp"
#include "common.hpp"
#include "netwatt/files.hpp"
#include "netwatt/import.hpp"
#include "netwatt/solve.hpp"
#include "terminal.hpp"

namespace netwatt::cli {
namespace {

int run_import(const Arguments& arguments) {
  if (!arguments.has("--quiet")) begin_progress("importing");
  const std::string source = arguments.text("SOURCE");
  std::optional<Model> model = imported_model(source, arguments);
  if (!model && source.ends_with(".json")) model = load_model(source);
  std::error_code ignored;
  if (!model) {
    const bool exists = std::filesystem::exists(source, ignored);
    throw InputError(
        Place::in(source),
        exists ? "this is neither a MATPOWER case nor a PyPSA network, nor of PGLib-UC"
               : "there is no such file or folder",
        "Name a .m, .nc or .json file, or a folder written by PyPSA's export_to_csv_folder.");
  }
  const std::filesystem::path folder = arguments.text("--to");
  const std::string path = (folder / "model.yaml").string();
  if (!arguments.has("--force")) {
    std::vector<std::filesystem::path> files{path};
    for (const auto& [name, table] : model->tables()) files.push_back(folder / (name + ".csv"));
    for (const std::filesystem::path& file : files) {
      if (!std::filesystem::exists(file, ignored)) continue;
      throw InputError(Place::in(file.string()), "this file exists already",
                       "Name another folder, or add --force to replace it.");
    }
  }
  check(*model);
  save_model(*model, path);
  end_progress();
  if (!arguments.has("--quiet")) {
    fmt::print("Wrote {} with {} devices.\n", path, model->document()["devices"].size());
  }
  return usable;
}

}  // namespace

Option dc_model_option() {
  return {"--dc-model", "FORM", "The flow in a MATPOWER case: matpower (default) or powermodels"};
}

std::optional<Model> imported_model(const std::string& path, const Arguments& arguments) {
  std::error_code ignored;
  const bool is_folder = std::filesystem::is_directory(path, ignored);
  const bool is_case = !is_folder && (path.ends_with(".m") || path.ends_with(".M"));
  if (!is_case && arguments.has("--dc-model")) {
    throw InputError({}, "--dc-model applies only to a MATPOWER case, a file that ends in .m",
                     "Leave it out.");
  }
  if (!is_case && !is_folder && !path.ends_with(".nc")) return std::nullopt;
  const auto form =
      static_cast<DcModel>(arguments.choice("--dc-model", {"matpower", "powermodels"}));
  Imported imported = is_case ? import_matpower(path, form) : import_pypsa(path);
  for (const std::string& warning : imported.warnings) print_warning(warning);
  return std::move(imported.model);
}

Command import_command() {
  return {
      "import",
      "Turn a case of MATPOWER, PyPSA or PGLib-UC into a model",
      "netwatt import case118.m --to case118",
      {{"SOURCE", "", "A MATPOWER .m file, a PGLib-UC .json file, or a PyPSA .nc file or folder",
        Option::Use::required},
       {"--to", "FOLDER", "Where to write model.yaml and its tables", Option::Use::required},
       dc_model_option(),
       {"--force", nullptr, "Replace files that are there"},
       {"--quiet", nullptr, "Print only warnings and errors"}},
      run_import};
}

}  // namespace netwatt::cli
