// The messages that the service publishes, and the one that tells Home Assistant about them.

#pragma once

#include <string>
#include <vector>

#include "service/network/mqtt_client.hpp"
#include "service/status.hpp"

namespace netwatt::service {

std::string availability_topic(const BrokerSettings& broker);

/// The retained message that declares a device with all its entities.
MqttMessage discovery_message(const Site& site);

/// Set-points first, then health, plan and cost. None is retained.
std::vector<MqttMessage> state_messages(const Status& status);

}  // namespace netwatt::service
