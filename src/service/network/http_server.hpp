#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace netwatt::service {

struct HttpRequest {
  std::string method;
  std::string target;
  std::multimap<std::string, std::string> headers;  ///< By their names in lower case.
  std::string body;
  std::string peer;  ///< The client's IP address.
};

struct HttpResponse {
  int status = 200;
  std::string type;
  std::string body;
  std::vector<std::pair<std::string, std::string>> headers;
};

/// An HTTP/1.1 server on a thread of its own. It keeps at most 32 connections, and drops the one
/// that has waited longest to make room. A request may have 8 kB of headers and 1 MB of body, and
/// must arrive within 10 s.
class HttpServer {
 public:
  /// Call it once, from any thread, while the server lives.
  using Reply = std::function<void(HttpResponse)>;
  using Handler = std::function<void(HttpRequest, Reply)>;

  /// Listens at an IP address; port 0 takes any that is free. Throws `std::exception` if it cannot.
  HttpServer(const std::string& address, int port, Handler handler);
  ~HttpServer();

  int port() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace netwatt::service
