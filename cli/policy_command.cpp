#include <filesystem>

#include "commands.hpp"
#include "common.hpp"
#include "netwatt/policy.hpp"

namespace netwatt::cli {
namespace {

void set_up_checkpoints(const Arguments& arguments, PolicyOptions& options) {
  const std::string file = arguments.text("--checkpoint");
  if (arguments.has("--checkpoint-every")) {
    const std::string every = arguments.text("--checkpoint-every");
    const auto seconds = parse_time_limit(every);
    if (!seconds || file.empty()) {
      throw InputError({}, "--checkpoint-every is " + Value(every).describe(),
                       "Write a duration, such as 30s or 5min, and give --checkpoint FILE too.");
    }
    options.checkpoint_seconds = *seconds;
  }
  if (file.empty()) return;
  std::error_code ignored;
  if (std::filesystem::exists(file, ignored)) options.resume = load_policy(file);
  options.checkpoint = [file](const Policy& policy) { save_policy(policy, file); };
}

int run_policy(const Arguments& arguments) {
  PolicyOptions options;
  options.method = arguments.text("--method", options.method);
  const Model model = model_from(arguments);
  set_up_checkpoints(arguments, options);
  options.run = run_from(arguments);
  const TrainedPolicy trained = train_policy(model, options);
  if (trained.policy && arguments.has("--save"))
    save_policy(*trained.policy, arguments.text("--save"));
  if (trained.policy && arguments.has("--out")) {
    save_policy(*trained.policy, std::filesystem::path(arguments.text("--out")) / "policy.json");
  }
  return present(trained.result, arguments);
}

}  // namespace

Command policy_command() {
  const std::vector<Option> own = {
      {"--method", "NAME", "sddp (the default) for convex models; sdp for any with few states"},
      {"--save", "FILE", "Write the policy here; --out also writes it, as policy.json"},
      {"--checkpoint", "FILE", "Keep sddp's progress here, and go on from it if it exists"},
      {"--checkpoint-every", "DURATION", "How often to write that; by default 30s"},
  };
  return {"policy", "Train a policy for the random inputs, and simulate it",
          "netwatt policy hydrothermal/model.yaml --method sddp --time-limit 5min --out results",
          joined({model_options(), own, output_options(), run_options()}), run_policy};
}

}  // namespace netwatt::cli
