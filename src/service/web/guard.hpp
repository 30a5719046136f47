#pragma once

#include <optional>
#include <string>

#include "service/network/http_server.hpp"

namespace netwatt::service {

/// Where the service listens, and whom it answers.
struct Access {
  /// `listen` is ADDRESS:PORT. Throws `InputError` if it is not, or is not loopback and has no
  /// token.
  static Access read(const std::string& listen, std::string token, std::string proxy);

  std::string address;
  int port = 0;
  std::string token;
  std::string proxy;  ///< The address of one that has checked its users, who may then only look.
};

/// The answer to a request that must not be served, or none.
///
/// Without a token, the Host must name this machine's loopback, which defeats DNS rebinding. With
/// or without one, a request that a browser makes for a page from elsewhere is refused.
std::optional<HttpResponse> refusal_of(const HttpRequest& request, const Access& access,
                                       bool needs_token);

/// {"error": message}
HttpResponse error_response(int status, const std::string& message);

}  // namespace netwatt::service
