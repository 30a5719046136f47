#include "commands.hpp"
#include "common.hpp"
#include "forecasting.hpp"
#include "netwatt/control.hpp"

namespace netwatt::cli {
namespace {

std::map<std::string, double> measured_from(const Arguments& arguments) {
  std::map<std::string, double> measured;
  for (const std::string& text : arguments.all("--measured")) {
    const std::size_t equals = text.rfind('=');
    const Value value =
        equals == std::string::npos ? Value() : Value::parse_scalar(text.substr(equals + 1));
    if (!value.is_number() && !value.is_boolean()) {
      throw InputError({}, "--measured " + Value(text).describe() + " gives no number",
                       "Write it as --measured battery.energy=4.2.");
    }
    measured[text.substr(0, equals)] = value.number();
  }
  return measured;
}

// The state is replaced before anything is printed, so no set-point goes out that it does not know.
int run_step(const Arguments& arguments) {
  StepOptions options;
  if (arguments.has("--at")) {
    const Value at = Value::parse_scalar(arguments.text("--at"));
    options.at = at.is_number() ? at : Value(arguments.text("--at"));
  }
  options.measured = measured_from(arguments);
  options.from_now = arguments.has("--from-now");
  const Model model = model_from(arguments);
  options.forecasting = forecasting_from(arguments);
  if (arguments.has("--policy")) options.policy = load_policy(arguments.text("--policy"));
  const std::string path = arguments.text("--state");
  std::optional<StateFile> file;
  if (!arguments.has("--dry-run")) file.emplace(path);
  options.run = run_from(arguments);
  const StepResult result = step(model, StateFile::peek(path), options);
  if (result.plan.usable() && file) file->write(result.state);

  Arguments as_json = arguments;
  as_json.values["--json"] = {"true"};
  return present(result.plan, as_json);
}

}  // namespace

Command step_command() {
  const std::vector<Option> own = {
      {"--state", "FILE", "What the controller remembers; the first step makes it",
       Option::Use::required},
      {"--at", "TIME", "A time in the period to decide, or its index; by default now"},
      {"--measured", "STATE=VALUE", "Override a state at the start of that period (repeatable)",
       Option::Use::repeated},
      {"--from-now", nullptr,
       "Measured states are those of this moment; plan what remains of the period"},
      {"--policy", "FILE", "Decide by this trained policy instead of a plan"},
      {"--dry-run", nullptr, "Print the plan, but write neither the state nor its lock"},
      fitted_option(),
  };
  return {"step", "Take one live step: print the set-points for now and the plan, as JSON",
          "netwatt step site.yaml --state site.state --measured battery.energy=4.2",
          joined({model_options(), own, output_options(), run_options()}), run_step};
}

}  // namespace netwatt::cli
