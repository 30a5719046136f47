#pragma once

#include <map>
#include <memory>
#include <string>

#include "service/event_loop.hpp"
#include "service/network/mqtt_client.hpp"
#include "service/status.hpp"

namespace netwatt::service {

/// The service's side of an MQTT broker, for use on the loop's thread.
class Broker {
 public:
  /// `is_silent` is for a look at the topics, which must not disturb a service that runs.
  Broker(EventLoop& loop, const BrokerSettings& settings, std::vector<std::string> topics,
         std::function<void(const MqttMessage&)> on_message, bool is_silent = false);

  /// Publishes each new plan and what else has changed, and everything often enough that nothing
  /// expires.
  void publish(const Status& status);

  bool is_connected() const { return link_->is_connected; }
  /// Why there is no connection; empty while there is one, or before the first try has ended.
  const std::string& fault() const { return link_->fault; }
  bool serves(const BrokerSettings& settings, const std::vector<std::string>& topics) const {
    return settings == settings_ && topics == topics_;
  }

 private:
  // Events that wait in the loop outlive the broker.
  struct Link {
    bool is_connected = false;
    std::string fault;
    std::map<std::string, std::string> sent;  // The last payload on each topic.
  };

  BrokerSettings settings_;
  std::vector<std::string> topics_;
  std::shared_ptr<Link> link_ = std::make_shared<Link>();
  std::shared_ptr<const Site> announced_;
  long published_plans_ = 0;
  Stopwatch since_repeat_;
  double repeat_after_ = 0;
  std::unique_ptr<MqttClient> client_;
};

}  // namespace netwatt::service
