#include "service/network/mqtt_client.hpp"

#include <mosquitto.h>

#include <stdexcept>
#include <utility>

#include "base/deadline.hpp"

namespace netwatt::service {
namespace {

constexpr int keep_alive_seconds = 10;
constexpr int most_payload_bytes = 1'000'000;
constexpr std::string_view last_will = "offline";

}  // namespace

MqttClient::MqttClient(MqttLogin login, std::vector<std::string> topics, std::string will_topic,
                       Events events)
    : login_(std::move(login)),
      topics_(std::move(topics)),
      will_topic_(std::move(will_topic)),
      events_(std::move(events)) {
  // Under one name, a new connection replaces a dead one, whose will then cannot come later.
  static const int ready = mosquitto_lib_init();
  const char* name = will_topic_.empty() ? nullptr : will_topic_.c_str();
  client_ = ready == MOSQ_ERR_SUCCESS ? mosquitto_new(name, true, this) : nullptr;
  if (client_ == nullptr) throw std::runtime_error("the MQTT client could not be set up");
  set_up();
  thread_ = std::thread([this] { run(); });
}

MqttClient::~MqttClient() {
  if (!will_topic_.empty()) publish({will_topic_, std::string(last_will), true});
  stop_ = true;
  thread_.join();
  mosquitto_destroy(client_);
}

void MqttClient::set_up() {
  mosquitto_threaded_set(client_, true);
  mosquitto_int_option(client_, MOSQ_OPT_TCP_NODELAY, 1);
  if (!login_.user.empty()) {
    mosquitto_username_pw_set(client_, login_.user.c_str(),
                              login_.password.empty() ? nullptr : login_.password.c_str());
  }
  if (login_.uses_tls) mosquitto_int_option(client_, MOSQ_OPT_TLS_USE_OS_CERTS, 1);
  if (!login_.ca_file.empty()) {
    mosquitto_tls_set(client_, login_.ca_file.c_str(), nullptr, nullptr, nullptr, nullptr);
  }
  if (!will_topic_.empty()) {
    mosquitto_will_set(client_, will_topic_.c_str(), static_cast<int>(last_will.size()),
                       last_will.data(), 0, true);
  }
  mosquitto_connect_callback_set(client_, [](mosquitto*, void* self, int code) {
    static_cast<MqttClient*>(self)->on_connect(code);
  });
  mosquitto_message_callback_set(client_, [](mosquitto*, void* self, const mosquitto_message* got) {
    if (got->payloadlen > most_payload_bytes) return;
    const auto* bytes = static_cast<const char*>(got->payload);
    static_cast<MqttClient*>(self)->events_.on_message(
        {got->topic, std::string(bytes, bytes + got->payloadlen), got->retain});
  });
}

void MqttClient::on_connect(int code) {
  if (code != 0) {
    refusal_ = mosquitto_connack_string(code);
    return;
  }
  for (const std::string& topic : topics_) mosquitto_subscribe(client_, nullptr, topic.c_str(), 0);
  set_connected(true);
  events_.on_connection({});
}

void MqttClient::set_connected(bool is_connected) {
  const std::lock_guard lock(mutex_);
  is_connected_ = is_connected;
}

void MqttClient::run() {
  constexpr int patience_ms = 250;
  while (!stop_) {
    int code =
        mosquitto_connect_async(client_, login_.host.c_str(), login_.port, keep_alive_seconds);
    const Stopwatch trying;
    while (code == MOSQ_ERR_SUCCESS && !stop_) {
      code = mosquitto_loop(client_, patience_ms, 1);
      if (!is_connected_ && trying.seconds() > keep_alive_seconds) code = MOSQ_ERR_NO_CONN;
    }
    if (code == MOSQ_ERR_SUCCESS) break;
    std::string fault = refusal_.empty() ? mosquitto_strerror(code) : std::exchange(refusal_, {});
    if (fault.ends_with('.')) fault.pop_back();
    set_connected(false);
    events_.on_connection(std::move(fault));
    for (int nap = 0; nap < 10 && !stop_; ++nap) {
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
    }
  }
  // Sends what is still queued.
  if (mosquitto_disconnect(client_) != MOSQ_ERR_SUCCESS) return;
  for (const Stopwatch leaving; leaving.seconds() < 1;) {
    if (mosquitto_loop(client_, patience_ms, 1) != MOSQ_ERR_SUCCESS) break;
  }
}

void MqttClient::publish(const MqttMessage& message) {
  const std::lock_guard lock(mutex_);
  if (!is_connected_) return;
  mosquitto_publish(client_, nullptr, message.topic.c_str(),
                    static_cast<int>(message.payload.size()), message.payload.data(), 0,
                    message.is_retained);
}

}  // namespace netwatt::service
