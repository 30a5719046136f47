#pragma once

#include <functional>
#include <memory>

#include "service/status.hpp"
#include "service/web/guard.hpp"

namespace netwatt::service {

/// What the routes may ask of the service. Both are called on the server's thread.
struct Backend {
  std::function<std::shared_ptr<const Status>()> status;
  /// Takes a JSON map of measurements, and replies once a plan has been made on them.
  std::function<void(Value, HttpServer::Reply)> measure;
};

/// Answers one request. All that it serves is held in memory, so no request can name a file or a
/// URL.
void route(const HttpRequest& request, const HttpServer::Reply& reply, const Access& access,
           const Backend& backend);

HttpResponse json_response(int status, const Value& body);

}  // namespace netwatt::service
