// The only file that knows Boost.Beast, which is slow to compile.

#include "service/network/http_server.hpp"

#include <algorithm>
#include <array>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/string_body.hpp>
#include <boost/beast/http/write.hpp>
#include <cctype>
#include <optional>
#include <thread>

namespace netwatt::service {
namespace {

namespace asio = boost::asio;
namespace http = boost::beast::http;
using asio::ip::tcp;
using boost::system::error_code;
using std::chrono::seconds;

constexpr std::size_t most_connections = 32;
constexpr std::size_t most_body_bytes = 1'000'000;
constexpr seconds time_to_transfer{10};
constexpr seconds time_to_answer{120};
constexpr seconds time_to_leave{2};

class Connection : public std::enable_shared_from_this<Connection> {
 public:
  Connection(tcp::socket socket, const HttpServer::Handler& handler)
      : socket_(std::move(socket)), timer_(socket_.get_executor()), handler_(handler) {}

  void read() {
    parser_.emplace().body_limit(most_body_bytes);
    close_after(time_to_transfer);
    http::async_read(socket_, buffer_, *parser_,
                     [self = shared_from_this()](error_code error, std::size_t) {
                       error ? self->refuse(error) : self->handle();
                     });
  }

  void close() {
    error_code ignored;
    socket_.close(ignored);
    timer_.cancel();
  }

  bool is_open() const { return socket_.is_open(); }
  auto deadline() const { return timer_.expiry(); }

 private:
  void close_after(seconds length) {
    timer_.expires_after(length);
    timer_.async_wait([weak = weak_from_this()](error_code error) {
      if (const auto self = weak.lock(); self && !error) self->close();
    });
  }

  void refuse(error_code error) {
    const bool is_malformed =
        error.category() == make_error_code(http::error::bad_method).category();
    if (!is_malformed || error == http::error::end_of_stream) return close();
    if (error == http::error::body_limit) return fail(413, "the body is larger than 1 MB");
    if (error == http::error::header_limit) return fail(431, "the headers are larger than 8 kB");
    fail(400, "the request is not valid HTTP");
  }

  void fail(int status, const std::string& message) {
    write({status, "application/json", R"({"error":")" + message + "\"}\n"}, false, false);
  }

  void handle() {
    auto message = parser_->release();
    error_code ignored;
    asio::ip::address peer = socket_.remote_endpoint(ignored).address();
    if (peer.is_v6() && peer.to_v6().is_v4_mapped()) {
      peer = asio::ip::make_address_v4(asio::ip::v4_mapped, peer.to_v6());
    }
    HttpRequest request{std::string(message.method_string()),
                        std::string(message.target()),
                        {},
                        std::move(message.body()),
                        peer.to_string()};
    for (const auto& field : message) {
      std::string name(field.name_string());
      for (char& c : name) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
      request.headers.emplace(std::move(name), std::string(field.value()));
    }
    close_after(time_to_answer);
    const bool stays = message.keep_alive() && message.version() == 11;
    const bool is_head = message.method() == http::verb::head;
    handler_(std::move(request), [self = shared_from_this(), stays, is_head](HttpResponse answer) {
      asio::post(self->timer_.get_executor(), [self, stays, is_head, ready = std::move(answer)] {
        self->write(ready, stays, is_head);
      });
    });
  }

  void write(const HttpResponse& answer, bool stays, bool is_head) {
    response_ = {};
    response_.result(answer.status);
    response_.set(http::field::content_type, answer.type);
    for (const auto& [name, value] : answer.headers) response_.set(name, value);
    response_.keep_alive(stays);
    response_.content_length(answer.body.size());
    if (!is_head) response_.body() = answer.body;
    close_after(time_to_transfer);
    http::async_write(socket_, response_,
                      [self = shared_from_this(), stays](error_code error, std::size_t) {
                        if (error) return self->close();
                        if (stays) return self->read();
                        self->socket_.shutdown(tcp::socket::shutdown_send, error);
                        self->close_after(time_to_leave);
                        self->drain();
                      });
  }

  // Closing with bytes unread would reset the connection, and the client would miss the answer.
  void drain() {
    socket_.async_read_some(asio::buffer(unwanted_),
                            [self = shared_from_this()](error_code error, std::size_t) {
                              error ? self->close() : self->drain();
                            });
  }

  tcp::socket socket_;
  asio::steady_timer timer_;
  const HttpServer::Handler& handler_;
  boost::beast::flat_buffer buffer_{64 << 10};
  std::optional<http::request_parser<http::string_body>> parser_;
  http::response<http::string_body> response_;
  std::array<char, 4096> unwanted_{};
};

}  // namespace

struct HttpServer::Parts {
  void accept() {
    acceptor.async_accept([this](error_code error, tcp::socket socket) {
      if (error) {  // Such as a lack of file descriptors, which takes time to pass.
        pause.expires_after(seconds(1));
        return pause.async_wait([this](error_code) { accept(); });
      }
      socket.set_option(tcp::no_delay(true), error);
      make_room();
      const auto connection = std::make_shared<Connection>(std::move(socket), handler);
      connections.push_back(connection);
      connection->read();
      accept();
    });
  }

  void make_room() {
    std::vector<std::shared_ptr<Connection>> open;
    for (const auto& weak : connections) {
      if (auto each = weak.lock(); each && each->is_open()) open.push_back(std::move(each));
    }
    if (open.size() >= most_connections) {
      (*std::ranges::min_element(open, {}, &Connection::deadline))->close();
    }
    connections.assign(open.begin(), open.end());
  }

  Handler handler;
  asio::io_context context{1};
  tcp::acceptor acceptor{context};
  asio::steady_timer pause{context};
  std::vector<std::weak_ptr<Connection>> connections;
  int port = 0;
  std::thread thread;
};

HttpServer::HttpServer(const std::string& address, int port, Handler handler)
    : parts_(std::make_unique<Parts>()) {
  const tcp::endpoint endpoint(asio::ip::make_address(address), static_cast<std::uint16_t>(port));
  parts_->handler = std::move(handler);
  parts_->acceptor = tcp::acceptor(parts_->context, endpoint);
  parts_->port = parts_->acceptor.local_endpoint().port();
  parts_->accept();
  parts_->thread = std::thread([this] { parts_->context.run(); });
}

HttpServer::~HttpServer() {
  parts_->context.stop();
  parts_->thread.join();
}

int HttpServer::port() const { return parts_->port; }

}  // namespace netwatt::service
