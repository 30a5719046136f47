#include "service/network/http_client.hpp"

#include <curl/curl.h>
#include <fmt/format.h>

#include <cctype>
#include <stdexcept>
#include <thread>

namespace netwatt::service {
namespace {

constexpr std::size_t most_answer_bytes = 8 << 20;

using Receiver = std::function<bool(std::string_view)>;

std::size_t hand_over_bytes(char* bytes, std::size_t /*one*/, std::size_t count, void* receiver) {
  return (*static_cast<Receiver*>(receiver))({bytes, count}) ? count : 0;
}

int is_told_to_stop(void* stop, curl_off_t, curl_off_t, curl_off_t, curl_off_t) {
  return static_cast<const std::atomic<bool>*>(stop)->load() ? 1 : 0;
}

CURL* new_curl_handle() {
  static const CURLcode ready = curl_global_init(CURL_GLOBAL_DEFAULT);
  return ready == CURLE_OK ? curl_easy_init() : nullptr;
}

}  // namespace

HttpClient::HttpClient(const std::atomic<bool>& stop) : stop_(stop), curl_(new_curl_handle()) {}

HttpClient::~HttpClient() { curl_easy_cleanup(curl_); }

int HttpClient::perform(const HttpCall& call, bool is_endless, Receiver receive) {
  if (curl_ == nullptr) return CURLE_FAILED_INIT;
  curl_slist* headers = nullptr;
  curl_easy_reset(curl_);
  curl_easy_setopt(curl_, CURLOPT_URL, call.url.c_str());
  curl_easy_setopt(curl_, CURLOPT_PROTOCOLS_STR, "http,https");
  curl_easy_setopt(curl_, CURLOPT_REDIR_PROTOCOLS_STR,
                   call.url.starts_with("https") ? "https" : "http,https");
  curl_easy_setopt(curl_, CURLOPT_FOLLOWLOCATION, call.follows_redirects ? 1L : 0L);
  curl_easy_setopt(curl_, CURLOPT_MAXREDIRS, 3L);
  curl_easy_setopt(curl_, CURLOPT_NOSIGNAL, 1L);
  curl_easy_setopt(curl_, CURLOPT_USERAGENT, "netwatt");
  curl_easy_setopt(curl_, CURLOPT_CONNECTTIMEOUT, 5L);
  if (is_endless) {
    curl_easy_setopt(curl_, CURLOPT_TCP_KEEPALIVE, 1L);
  } else {
    curl_easy_setopt(curl_, CURLOPT_TIMEOUT, 15L);
    curl_easy_setopt(curl_, CURLOPT_ACCEPT_ENCODING, "");
  }
  if (!call.bearer
           .empty()) {  // Unlike a header of our own, it follows no redirect to another host.
    curl_easy_setopt(curl_, CURLOPT_HTTPAUTH, CURLAUTH_BEARER);
    curl_easy_setopt(curl_, CURLOPT_XOAUTH2_BEARER, call.bearer.c_str());
  }
  if (!call.json.empty()) {
    headers = curl_slist_append(headers, "Content-Type: application/json");
    curl_easy_setopt(curl_, CURLOPT_HTTPHEADER, headers);
    curl_easy_setopt(curl_, CURLOPT_POSTFIELDS, call.json.c_str());
  }
  curl_easy_setopt(curl_, CURLOPT_WRITEFUNCTION, hand_over_bytes);
  curl_easy_setopt(curl_, CURLOPT_WRITEDATA, &receive);
  curl_easy_setopt(curl_, CURLOPT_NOPROGRESS, 0L);
  curl_easy_setopt(curl_, CURLOPT_XFERINFOFUNCTION, is_told_to_stop);
  curl_easy_setopt(curl_, CURLOPT_XFERINFODATA, &stop_);
  const CURLcode code = curl_easy_perform(curl_);
  curl_slist_free_all(headers);
  return code;
}

int HttpClient::status() const {
  long code = 0;
  curl_easy_getinfo(curl_, CURLINFO_RESPONSE_CODE, &code);
  return static_cast<int>(code);
}

HttpAnswer HttpClient::send(const HttpCall& call) {
  std::string body;
  const int code = perform(call, false, [&](std::string_view piece) {
    body += piece;
    return body.size() <= most_answer_bytes;
  });
  if (body.size() > most_answer_bytes) throw std::runtime_error("the answer is larger than 8 MB");
  if (code != CURLE_OK) throw std::runtime_error(curl_easy_strerror(static_cast<CURLcode>(code)));
  return {status(), std::move(body)};
}

int HttpClient::stream(const HttpCall& call, const std::function<void(std::string_view)>& receive) {
  perform(call, true, [&](std::string_view piece) {
    receive(piece);
    return true;
  });
  return status();
}

bool HttpClient::pause(std::chrono::milliseconds length) const {
  constexpr std::chrono::milliseconds nap{100};
  for (; length.count() > 0 && !stop_; length -= nap) {
    std::this_thread::sleep_for(std::min(length, nap));
  }
  return !stop_;
}

std::string url_encoded(std::string_view text) {
  std::string encoded;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    const bool is_plain = std::isalnum(byte) != 0 || std::string_view("-._~").find(c) < 4;
    encoded += is_plain ? std::string(1, c) : fmt::format("%{:02X}", byte);
  }
  return encoded;
}

}  // namespace netwatt::service
