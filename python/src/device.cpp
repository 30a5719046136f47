#include "netwatt/device.hpp"

#include <cmath>

#include "guarded_window.hpp"
#include "netwatt/model.hpp"
#include "netwatt/reference.hpp"

namespace netwatt::python {
namespace {

// One parameter or report of a device written in Python, with room for its value.
struct Field {
  enum class Kind { number, series, flag, choice, report };

  Kind kind;
  Parameter parameter;
  std::vector<const char*> choices;
  std::optional<double> number;
  Series series;
  bool flag = false;
  int choice = 0;
  Report report;
};

Bounding bounding_named(const std::string& word) {
  if (word.empty()) return Bounding::nothing;
  if (word == "state_floor") return Bounding::state_floor;
  if (word == "state_ceiling") return Bounding::state_ceiling;
  if (word == "floor") return Bounding::floor;
  if (word == "ceiling") return Bounding::ceiling;
  throw InputError({}, "a series has the bounding '" + word + "'",
                   "Use state_floor, state_ceiling, floor or ceiling.");
}

// `texts` are the name, the unit, the meaning and the bounding.
void make_field(Field* self, Field::Kind kind, const std::vector<std::string>& texts, double low,
                double high, bool required, std::optional<double> initial,
                const std::vector<std::string>& choices) {
  // Only a limit, which is infinite by default, may be made so.
  const Rule rule{.low = low, .high = high, .may_be_infinite = std::isinf(initial.value_or(0))};
  Field field{
      .kind = kind,
      .parameter = {lasting(texts.at(0)), lasting(texts.at(1)), lasting(texts.at(2)), rule,
                    required ? Need::required : Need::optional, bounding_named(texts.at(3))},
      .number = initial,
      .series = initial.value_or(0),
      .flag = initial.value_or(0) != 0};
  for (const std::string& word : choices) field.choices.push_back(lasting(word));
  if (kind == Field::Kind::choice && choices.empty()) throw InputError({}, "a choice has no words");
  new (self) Field(std::move(field));
}

class PythonDevice final : public Device {
 public:
  PythonDevice(std::string type, std::vector<Field> fields, SharedObject factory)
      : type_(std::move(type)), fields_(std::move(fields)), factory_(std::move(factory)) {}

  void declare(Parameters& p) override {
    for (Field& field : fields_) declare_field(p, field);
  }

  // The factory makes the Python object from the parameters' values, and may refuse them.
  void prepare(Setup& setup) override {
    const nb::gil_scoped_acquire gil;
    nb::dict values;
    for (const Field& field : fields_) values[field.parameter.name] = value_of(field);
    object_ = share((*factory_)(values));
    const nb::object refusal = object_->attr("check")();
    if (refusal.is_none()) return;
    const auto texts = nb::cast<std::pair<std::string, std::string>>(refusal);
    setup.refuse(texts.first, texts.second, "");
  }

  void write(Window& window) const override {
    const nb::gil_scoped_acquire gil;
    const nb::object guarded = nb::cast(GuardedWindow(window, identity_, type_));
    const std::shared_ptr<GuardedWindow> closer(nb::inst_ptr<GuardedWindow>(guarded),
                                                [](GuardedWindow* open) { open->close(); });
    object_->attr("write")(guarded);
  }

 private:
  static void declare_field(Parameters& p, Field& field) {
    const Parameter& parameter = field.parameter;
    if (field.kind == Field::Kind::number) p.number(field.number, parameter);
    if (field.kind == Field::Kind::series) p.series(field.series, parameter);
    if (field.kind == Field::Kind::flag) p.flag(field.flag, parameter);
    if (field.kind == Field::Kind::choice) p.choice(field.choice, parameter, field.choices);
    if (field.kind == Field::Kind::report) {
      p.report(field.report, parameter.name, parameter.unit, parameter.meaning);
    }
  }

  nb::object value_of(const Field& field) const {
    if (field.kind == Field::Kind::number) return nb::cast(field.number);
    if (field.kind == Field::Kind::series) return nb::cast(OwnedSeries{field.series, identity_});
    if (field.kind == Field::Kind::flag) return nb::bool_(field.flag);
    if (field.kind == Field::Kind::choice) return nb::str(field.choices[field.choice]);
    return nb::cast(OwnedReport{field.report, identity_});
  }

  std::string type_;
  std::vector<Field> fields_;
  SharedObject factory_;
  SharedObject object_;
  std::uint64_t identity_ = new_identity();
};

void define_type(Model& model, const std::string& name, const std::vector<std::string>& terminals,
                 const std::vector<Field>& fields, nb::callable factory, DeviceRole role) {
  model.define({.name = name,
                .terminals = terminals,
                .create =
                    [name, fields, shared = share(std::move(factory))] {
                      return std::make_unique<PythonDevice>(name, fields, shared);
                    },
                .role = role});
}

}  // namespace

void bind_device(nb::module_& module) {
  nb::enum_<Field::Kind>(module, "FieldKind")
      .value("number", Field::Kind::number)
      .value("series", Field::Kind::series)
      .value("flag", Field::Kind::flag)
      .value("choice", Field::Kind::choice)
      .value("report", Field::Kind::report);
  nb::enum_<DeviceRole>(module, "DeviceRole")
      .value("unstated", DeviceRole::unstated)
      .value("load", DeviceRole::load)
      .value("flexible_load", DeviceRole::flexible_load)
      .value("deferrable_load", DeviceRole::deferrable_load)
      .value("store", DeviceRole::store)
      .value("generator", DeviceRole::generator)
      .value("meter", DeviceRole::meter)
      .value("link", DeviceRole::link);
  nb::class_<Field>(module, "Field")
      .def("__init__", make_field, nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(),
           nb::arg().none(), nb::arg());
  module.def("define", define_type);
  module.def("device_types", [] { return to_python(device_descriptions()); });
}

}  // namespace netwatt::python
