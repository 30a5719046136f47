#pragma once

#include <atomic>
#include <functional>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

struct mosquitto;

namespace netwatt::service {

struct MqttLogin {
  std::string host;
  int port = 0;
  std::string user;
  std::string password;
  bool uses_tls = false;
  std::string ca_file;  ///< Empty for the system's certificates.

  bool operator==(const MqttLogin&) const = default;
};

struct MqttMessage {
  std::string topic;
  std::string payload;
  bool is_retained = false;
};

/// A connection to a broker on a thread of its own, which connects again whenever it is lost.
class MqttClient {
 public:
  /// Both are called on the client's thread.
  struct Events {
    /// `fault` is empty once it is connected and has subscribed.
    std::function<void(std::string fault)> on_connection;
    std::function<void(MqttMessage)> on_message;
  };

  /// Unless `will_topic` is empty, "offline" is retained there when the client ends, however it
  /// does.
  MqttClient(MqttLogin login, std::vector<std::string> topics, std::string will_topic,
             Events events);
  MqttClient(const MqttClient&) = delete;
  MqttClient& operator=(const MqttClient&) = delete;
  ~MqttClient();

  /// Without a connection the message is dropped, so that none arrives late.
  void publish(const MqttMessage& message);

 private:
  void set_up();
  void run();
  void on_connect(int code);
  void set_connected(bool is_connected);

  MqttLogin login_;
  std::vector<std::string> topics_;
  std::string will_topic_;
  Events events_;
  mosquitto* client_ = nullptr;
  std::string refusal_;  // Why the broker last turned the client away.
  std::mutex mutex_;
  bool is_connected_ = false;
  std::atomic<bool> stop_ = false;
  std::thread thread_;
};

}  // namespace netwatt::service
