#include "../common.hpp"
#include "../forecasting.hpp"
#include "../live.hpp"
#include "../terminal.hpp"
#include "service/entry_points.hpp"

namespace netwatt::cli::live {

void note_command_line(char** /*argv*/) {}

void serve(const Arguments& arguments) {
  constexpr double usual_time_limit = 20;
  service::ServeOptions options;
  options.model_path = arguments.text("MODEL");
  options.read_model = [&] { return written_model(arguments); };
  options.state_path = arguments.text("--state");
  options.history_path = arguments.text("--history", options.state_path + ".history");
  options.listen = arguments.text("--listen", "127.0.0.1:8099");
  options.token_file = arguments.text("--token-file");
  options.proxy = arguments.text("--trust-proxy");
  options.at = arguments.text("--at");
  options.takes_clock_from_input = arguments.has("--clock-from-stdin");
  if (options.takes_clock_from_input && options.at.empty()) {
    throw InputError({}, "--clock-from-stdin needs a time to start at", "Add --at TIME.");
  }
  options.controller.forecasting = forecasting_from(arguments);
  const RunOptions asked = run_from(arguments);
  end_progress();
  options.run = {.threads = std::max(1, asked.threads),
                 .time_limit = arguments.has("--time-limit") ? asked.time_limit : usual_time_limit,
                 .gap = asked.gap};
  service::serve(options);
}

Value check_service(const Model& model) { return service::check_service(model); }

Model with_recorded_tables(const Model& model, const std::string& history_path) {
  return service::with_recorded_tables(model, history_path);
}

}  // namespace netwatt::cli::live
