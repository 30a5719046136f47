// The long calls, and forecasters written in Python.

#include <algorithm>

#include "binding.hpp"
#include "netwatt/control.hpp"
#include "netwatt/forecast.hpp"
#include "netwatt/policy.hpp"
#include "netwatt/solve.hpp"
#include "netwatt/sweep.hpp"

namespace netwatt::python {
namespace {

// Calls fit(time, past, leads) and predict(time, past, count) of a Python object.
class PythonForecaster final : public Forecaster {
 public:
  explicit PythonForecaster(const SharedObject& factory) {
    const nb::gil_scoped_acquire gil;
    object_ = share((*factory)());
  }

  void fit(const History& past, int leads) override {
    const nb::gil_scoped_acquire gil;
    object_->attr("fit")(Timeline(past.time), values_of(past), leads);
  }

  void predict(const History& past, std::span<double> future) override {
    if (future.empty()) return;
    const nb::gil_scoped_acquire gil;
    const auto values = nb::cast<ArrayIn<double>>(
        object_->attr("predict")(Timeline(past.time), values_of(past), future.size()));
    if (values.size() != future.size()) throw InputError({}, "a forecast has the wrong length");
    std::copy_n(values.data(), future.size(), future.begin());
  }

 private:
  static ArrayOut<double> values_of(const History& past) {
    return to_array(std::vector(past.values.begin(), past.values.end()));
  }

  SharedObject object_;
};

// `fitted` is a document, the path of one, or None.
void make_forecasting(Forecasting* self, const std::map<std::string, nb::object>& factories,
                      nb::handle fitted) {
  Forecasting forecasting{.fitted = to_value(fitted)};
  if (forecasting.fitted.is_text()) forecasting.fitted = load_fitted(forecasting.fitted.text());
  for (const auto& [column, factory] : factories) {
    forecasting.forecasters[column] = [shared = share(factory)] {
      return std::make_unique<PythonForecaster>(shared);
    };
  }
  new (self) Forecasting(std::move(forecasting));
}

void make_run(Run* self, int threads, double time_limit, std::optional<double> gap,
              const std::optional<nb::callable>& progress) {
  new (self) Run{.options = {.threads = threads, .time_limit = time_limit, .gap = gap}};
  self->options.stop = &self->stop;
  if (!progress) return;
  self->options.progress = [report = share(*progress)](const Progress& now) {
    const nb::gil_scoped_acquire gil;
    (*report)(to_str(now.stage), now.done, now.total, to_str(now.detail));
  };
}

Result run_solve(const Model& model, const std::string& method, Uncertainty uncertainty,
                 bool yardsticks, const Run& run) {
  return released(solve, model,
                  SolveOptions{.method = method,
                               .uncertainty = uncertainty,
                               .run = run.options,
                               .yardsticks = yardsticks});
}

Result run_simulate(const Model& model, const std::string& method, int runs, bool yardsticks,
                    const Forecasting& forecasting, const Run& run) {
  return released(simulate, model,
                  SimulateOptions{.method = method,
                                  .runs = runs,
                                  .yardsticks = yardsticks,
                                  .forecasting = forecasting,
                                  .run = run.options});
}

Result run_sweep(const Model& model,
                 const std::vector<std::pair<std::vector<std::string>, nb::list>>& listed,
                 bool simulates, const std::string& method, const Run& run) {
  std::vector<SweepAxis> axes;
  for (const auto& [paths, values] : listed) {
    SweepAxis& axis = axes.emplace_back(SweepAxis{paths, {}});
    for (const nb::handle value : values) axis.values.push_back(to_value(value));
  }
  return released(sweep, model, axes,
                  SweepOptions{.simulate = simulates, .method = method, .run = run.options});
}

// `state` is a document, None, or the path of a file, which is replaced if `advance` is set.
nb::tuple run_step(const Model& model, nb::handle state, bool advance, const StepInput& input,
                   const Forecasting& forecasting, const std::optional<Policy>& policy,
                   const Run& run) {
  const StepOptions options{input.at,    input.measured, policy,
                            forecasting, run.options,    input.from_now};
  const auto job = [&](const Model& copy, const Value& given) {
    if (!given.is_text()) return step(copy, given, options);
    if (!advance) return step(copy, StateFile::peek(given.text()), options);
    const StateFile file(given.text());
    StepResult stepped = step(copy, file.read(), options);
    if (stepped.plan.usable() && !run.stop) file.write(stepped.state);
    return stepped;
  };
  StepResult result = released(job, model, to_value(state));
  return nb::make_tuple(std::move(result.plan), to_python(result.state));
}

// The Python class lets one thread at a time use a controller.
void bind_controller(nb::module_& module) {
  nb::class_<StepInput>(module, "StepInput")
      .def(
          "__init__",
          [](StepInput* self, nb::handle at, const std::map<std::string, double>& measured,
             bool from_now) {
            new (self) StepInput{to_value(at), measured, from_now};
          },
          nb::arg().none(), nb::arg(), nb::arg());
  nb::class_<Controller>(module, "Controller")
      .def(
          "__init__",
          [](Controller* self, const Model& model, nb::handle state, const Forecasting& forecasting,
             const std::optional<Policy>& policy) {
            const auto make = [&](const Model& copy, const Value& given) {
              return Controller(copy, given.is_text() ? StateFile::peek(given.text()) : given,
                                {policy, forecasting});
            };
            new (self) Controller(released(make, model, to_value(state)));
          },
          nb::arg(), nb::arg().none(), nb::arg(), nb::arg().none())
      .def("step",
           [](Controller& controller, const StepInput& input, const Run& run) {
             return released([&] { return controller.step(input, run.options); });
           })
      .def("update",
           [](Controller& controller, const Model& model) {
             released([&](const Model& copy) { controller.update(copy); }, model);
           })
      .def("save",
           [](const Controller& controller, const std::string& path) {
             released([&] { StateFile(path).write(controller.state()); });
           })
      .def("state", [](const Controller& controller) { return to_python(controller.state()); });
}

nb::tuple run_forecast(const Model& model, const Forecasting& forecasting, const Run& run) {
  ForecastResult scored = released(forecast, model, forecasting, run.options);
  return nb::make_tuple(std::move(scored.result), to_python(scored.fitted));
}

nb::tuple run_training(const Model& model, const std::string& method,
                       const std::optional<Policy>& resume,
                       const std::optional<std::string>& checkpoint, double seconds,
                       const Run& run) {
  PolicyOptions options{
      .method = method, .run = run.options, .resume = resume, .checkpoint_seconds = seconds};
  if (checkpoint) options.checkpoint = [&](const Policy& now) { save_policy(now, *checkpoint); };
  TrainedPolicy trained = released(train_policy, model, options);
  return nb::make_tuple(std::move(trained.result), std::move(trained.policy));
}

void bind_policies(nb::module_& module) {
  nb::class_<Policy>(module, "Policy", "What each state is worth in each period of one model.")
      .def_static("load", load_policy)
      .def("save", save_policy)
      .def("document", [](const Policy& policy) { return to_python(policy.document()); });
  module.def("train_policy", run_training, nb::arg(), nb::arg(), nb::arg().none(), nb::arg().none(),
             nb::arg(), nb::arg());
  module.def("simulate_policy", [](const Model& model, const Policy& policy, const Run& run) {
    return released(simulate_policy, model, policy, run.options);
  });
}

}  // namespace

void bind_runs(nb::module_& module) {
  nb::class_<Run>(module, "Run")
      .def("__init__", make_run, nb::arg(), nb::arg(), nb::arg().none(), nb::arg().none())
      .def("stop", [](Run& run) { run.stop = true; });
  nb::class_<Forecasting>(module, "Forecasting")
      .def("__init__", make_forecasting, nb::arg(), nb::arg().none());
  nb::enum_<Uncertainty>(module, "Uncertainty")
      .value("nominal", Uncertainty::nominal)
      .value("robust", Uncertainty::robust)
      .value("interval", Uncertainty::interval);
  module.def("parse_time_limit", [](const std::string& text) { return parse_time_limit(text); });
  module.def("solve", run_solve);
  module.def("simulate", run_simulate);
  module.def("sweep", run_sweep);
  module.def("step", run_step, nb::arg(), nb::arg().none(), nb::arg(), nb::arg(), nb::arg(),
             nb::arg().none(), nb::arg());
  bind_controller(module);
  module.def("forecast", run_forecast);
  bind_policies(module);
}

}  // namespace netwatt::python
