#include "netwatt/model.hpp"

#include "binding.hpp"
#include "netwatt/files.hpp"
#include "netwatt/forecast.hpp"
#include "netwatt/import.hpp"
#include "netwatt/reference.hpp"
#include "netwatt/solve.hpp"
#include "pickling.hpp"

namespace netwatt::python {
namespace {

using Keys = std::vector<std::string>;

void make_table(Table* self, const ArrayIn<Seconds>& time, bool is_local,
                const std::vector<std::pair<std::string, ArrayIn<double>>>& columns) {
  Table table{.time = to_vector(time), .time_is_local = is_local};
  for (const auto& [name, values] : columns) table.columns.push_back({name, to_vector(values)});
  new (self) Table(std::move(table));
}

// Follows `keys` through the document; null where they lead nowhere.
const Value& value_at(const Model& model, const Keys& keys) {
  const Value* value = &model.document();
  for (const std::string& key : keys) value = &(*value)[key];
  return *value;
}

nb::tuple imported_to_python(Imported imported) {
  const Value warnings = Value::list({imported.warnings.begin(), imported.warnings.end()});
  return nb::make_tuple(std::move(imported.model), to_python(warnings));
}

void bind_model_class(nb::module_& module) {
  picklable_class<Table>(module, "Table").def("__init__", make_table);
  picklable_class<Model>(module, "Model")
      .def(nb::init<>())
      .def("copy", [](const Model& model) { return model; })
      .def("has",
           [](const Model& model, const Keys& keys) { return !value_at(model, keys).is_null(); })
      .def("get",
           [](const Model& model, const Keys& keys) { return to_python(value_at(model, keys)); })
      .def("anchored",
           [](const Model& model, const std::string& folder) {
             Model moved(model.document(), folder);
             for (const auto& [name, table] : model.tables()) moved.add_table(name, table);
             return moved;
           })
      .def("table_names",
           [](const Model& model) {
             Keys names;
             for (const auto& table : model.tables()) names.push_back(table.first);
             return names;
           })
      .def_prop_ro("folder", &Model::folder)
      .def("add", [](Model& model, const std::string& name, const std::string& type,
                     const nb::dict& parameters) { model.add(name, type, to_value(parameters)); })
      .def(
          "set",
          [](Model& model, const std::string& path, nb::handle value) {
            model.set(path, to_value(value));
          },
          nb::arg("path"), nb::arg("value").none())
      .def("add_table", [](Model& model, const std::string& name, const Table& table) {
        model.add_table(name, table);
      });
}

void bind_model_files(nb::module_& module) {
  module.def("load_model", [](const std::string& path) { return released(load_model, path); });
  module.def("save_model", [](const Model& model, const std::string& path) {
    released(save_model, model, path);
  });
  module.def("import_matpower", [](const std::string& path, bool powermodels) {
    return imported_to_python(
        released(import_matpower, path, powermodels ? DcModel::powermodels : DcModel::matpower));
  });
  module.def("import_pypsa", [](const std::string& folder) {
    return imported_to_python(released(import_pypsa, folder));
  });
  module.def("export_mps", [](const Model& model, const std::string& path) {
    save_text(released(export_mps, model), path);
  });
  module.def("save_fitted", [](const nb::dict& document, const std::string& path) {
    save_fitted(to_value(document), path);
  });
}

}  // namespace

void bind_model(nb::module_& module) {
  bind_model_class(module);
  bind_model_files(module);
  module.def("check", [](const Model& model) { return to_python(released(check, model)); });
  module.def("schema", [] { return to_python(model_schema()); });
  module.def("copy_example", copy_example);
  module.def("examples", [] {
    nb::dict summaries;
    for (const Example& each : examples()) summaries[to_str(each.name)] = to_str(each.summary);
    return summaries;
  });
}

}  // namespace netwatt::python
