#include <fmt/format.h>

#include <csignal>
#include <deque>

#include "service/log.hpp"
#include "service/service.hpp"
#include "service/site/secret.hpp"
#include "service/web/routes.hpp"

#ifdef __GLIBC__
#include <malloc.h>
#include <sys/prctl.h>
#endif

namespace netwatt::service {
namespace {

std::atomic<bool> is_ending;

void end_service(int signal) {
  is_ending = true;
  std::signal(signal, SIG_DFL);
}

// A process that lives for months gives memory back, which one that solves a single model need not.
void keep_memory_low() {
#ifdef __GLIBC__
  mallopt(M_ARENA_MAX, 1);
  mallopt(M_MMAP_THRESHOLD, 512 << 10);
  mallopt(M_TRIM_THRESHOLD, 2 << 20);
  prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0);  // A large page is resident as a whole.
#endif
}

std::unique_ptr<HttpServer> open_server(const Access& access, const Backend& backend) {
  try {
    return std::make_unique<HttpServer>(
        access.address, access.port,
        [&](const HttpRequest& request, const HttpServer::Reply& reply) {
          route(request, reply, access, backend);
        });
  } catch (const std::exception& error) {
    const std::string cause = error.what();
    throw InputError({},
                     fmt::format("cannot listen at port {} of {}: {}", access.port, access.address,
                                 cause.substr(0, cause.find(" ["))),
                     "Choose another with --listen.");
  }
}

void print_line(const std::string& line) {
  fmt::print("{}\n", line);
  std::fflush(stdout);
}

}  // namespace

void serve(const ServeOptions& options) {
  const Value token = options.token_file.empty() ? Value() : Value{{"file", options.token_file}};
  const Access access = Access::read(
      options.listen, read_secret(token, "the token", {}, "NETWATT_TOKEN"), options.proxy);
  keep_memory_low();
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGINT, end_service);
  std::signal(SIGTERM, end_service);

  EventLoop loop;
  Service service(options, loop);
  Backend backend;
  backend.status = [&] { return service.status(); };
  backend.measure = [&](const Value& posted, const HttpServer::Reply& reply) {
    loop.post([&service, posted, reply] { reply(service.measure(posted)); });
  };
  service.tick();
  const std::unique_ptr<HttpServer> server = open_server(access, backend);
  // Replies that still wait in the loop belong to the server, so they must go first.
  const std::shared_ptr<void> at_exit(nullptr, [&](void*) { loop.close(); });
  const bool is_v6 = access.address.find(':') != std::string::npos;
  print_line(fmt::format("Serving at http://{}:{}/",
                         is_v6 ? '[' + access.address + ']' : access.address, server->port()));

  // Each time that is read is printed again once all is done that it calls for.
  std::deque<std::optional<std::string>> times;
  std::optional<std::string> under_way;
  std::optional<LineReader> reader;
  if (options.takes_clock_from_input) {
    reader.emplace([&](const std::optional<std::string>& line) {
      loop.post([&times, line] { times.push_back(line); });
    });
  }
  while (!is_ending) {
    loop.run_once(times.empty() || under_way ? until_next_second() : std::chrono::milliseconds(0));
    if (!under_way && !times.empty()) {
      under_way = times.front();
      times.pop_front();
      if (!under_way) break;
      service.set_clock(*under_way);
    }
    service.tick();
    if (under_way && service.is_settled()) print_line(*std::exchange(under_way, std::nullopt));
  }
  log_line("stopping");
}

}  // namespace netwatt::service
