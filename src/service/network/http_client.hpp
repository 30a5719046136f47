#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <string>
#include <string_view>

namespace netwatt::service {

struct HttpCall {
  std::string url;
  std::string bearer;  ///< A token, or empty.
  std::string json;    ///< A body, which makes it a POST.
  bool follows_redirects = false;
};

struct HttpAnswer {
  int status = 0;
  std::string body;
};

/// Makes HTTP and HTTPS requests with libcurl, and keeps its connections. It is for one thread.
class HttpClient {
 public:
  /// Setting `stop` breaks off a request within a second.
  explicit HttpClient(const std::atomic<bool>& stop);
  HttpClient(const HttpClient&) = delete;
  HttpClient& operator=(const HttpClient&) = delete;
  ~HttpClient();

  /// Throws `std::runtime_error` if no whole answer of at most 8 MB comes within 15 s. The message
  /// leaves out the URL, which may hold a secret.
  HttpAnswer send(const HttpCall& call);
  /// Hands over an endless answer piece by piece. Returns its status once it breaks off, or 0.
  int stream(const HttpCall& call, const std::function<void(std::string_view)>& receive);
  /// Sleeps. False if it was told to stop.
  bool pause(std::chrono::milliseconds length) const;

 private:
  int perform(const HttpCall& call, bool is_endless, std::function<bool(std::string_view)> receive);
  int status() const;

  const std::atomic<bool>& stop_;
  void* curl_;
};

/// Percent-encodes all but letters, digits and -._~
std::string url_encoded(std::string_view text);

}  // namespace netwatt::service
