#include "service/outputs/broker.hpp"

#include <fmt/format.h>

#include "service/outputs/discovery.hpp"

namespace netwatt::service {

Broker::Broker(EventLoop& loop, const BrokerSettings& settings, std::vector<std::string> topics,
               std::function<void(const MqttMessage&)> on_message, bool is_silent)
    : settings_(settings), topics_(topics) {
  const std::string restarts = settings.discovery + "/status";
  topics.push_back(restarts);
  const auto on_loop = [&loop, weak = std::weak_ptr(link_)](std::function<void(Link&)> task) {
    loop.post([weak, task = std::move(task)] {
      if (const auto link = weak.lock()) task(*link);
    });
  };
  const std::string name = fmt::format("{}:{}", settings.login.host, settings.login.port);
  MqttClient::Events events;
  events.on_connection = [on_loop, name](const std::string& fault) {
    on_loop([name, fault](Link& link) {
      link = {.is_connected = fault.empty()};
      if (!fault.empty())
        link.fault = fmt::format("no connection to the broker at {}: {}", name, fault);
    });
  };
  events.on_message = [on_loop, restarts,
                       receive = std::move(on_message)](const MqttMessage& message) {
    on_loop([restarts, receive, message](Link& link) {
      if (message.topic == restarts && message.payload == "online") link.sent.clear();
      receive(message);
    });
  };
  client_ = std::make_unique<MqttClient>(settings.login, std::move(topics),
                                         is_silent ? "" : availability_topic(settings),
                                         std::move(events));
}

void Broker::publish(const Status& status) {
  if (!link_->is_connected) return;
  const bool announces = link_->sent.empty() || announced_ != status.site;
  const bool repeats = announces || since_repeat_.seconds() >= repeat_after_;
  if (announces) {
    announced_ = status.site;
    client_->publish(discovery_message(*status.site));
    client_->publish({availability_topic(settings_), "online", true});
  }
  const bool is_new_plan = std::exchange(published_plans_, status.plans) != status.plans;
  for (const MqttMessage& message : state_messages(status)) {
    std::string& last = link_->sent[message.topic];
    if (repeats || is_new_plan || last != message.payload) client_->publish(message);
    last = message.payload;
  }
  if (!repeats) return;
  // Home Assistant needs a moment to subscribe to what was announced, so the first repeats come
  // soon.
  since_repeat_ = {};
  repeat_after_ =
      std::min(announces ? 1 : 2 * repeat_after_, static_cast<double>(settings_.expire_after) / 3);
}

}  // namespace netwatt::service
