#include "commands.hpp"
#include "common.hpp"
#include "forecasting.hpp"
#include "live.hpp"

namespace netwatt::cli {
namespace {

int run_serve(const Arguments& arguments) {
  live::serve(arguments);
  return usable;
}

}  // namespace

Command serve_command() {
  const std::vector<Option> own = {
      {"MODEL", "", "The model file; it is read again when it changes", Option::Use::required},
      {"--set", "PATH=VALUE", "Replace a value of the model; the value is YAML (repeatable)",
       Option::Use::repeated},
      {"--state", "FILE", "What the controller remembers; the first plan makes it",
       Option::Use::required},
      {"--history", "FILE",
       "Where the sources' past is kept; by default the state's name + .history"},
      {"--listen", "ADDRESS:PORT",
       "Where to serve the page and the API; by default 127.0.0.1:8099"},
      {"--token-file", "FILE", "The token that requests must show; by default $NETWATT_TOKEN"},
      {"--trust-proxy", "ADDRESS",
       "A proxy that checks its users, who may then look without the token"},
      {"--at", "TIME", "Start the clock at this time, to try a model on old data"},
      {"--clock-from-stdin", nullptr,
       "For tests: hold the clock, and set it by each line of input"},
      fitted_option(),
      {"--threads", "N", "Threads to use for a plan; by default 1"},
      {"--time-limit", "DURATION", "The longest that a plan may take; by default 20s"},
      {"--gap", "SHARE",
       "Accept on/off decisions within this share of the best cost, such as 0.01"},
  };
  return {"serve", "Run a real site: read its sensors, plan, publish set-points and serve a page",
          "netwatt serve home.yaml --state home.state --listen 127.0.0.1:8099", own, run_serve};
}

}  // namespace netwatt::cli
