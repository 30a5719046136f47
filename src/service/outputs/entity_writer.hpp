// Sets one entity of Home Assistant. These functions wait for the network, and throw `InputError`.

#pragma once

#include <string>

#include "service/outputs/set_points.hpp"
#include "service/sources/home_assistant.hpp"

namespace netwatt::service {

/// What an entity must be set to.
struct EntityWrite {
  std::string action;
  Value data;
  std::string state;       ///< What it should then report.
  double tolerance = 0;    ///< For a number.
  std::string warning;     ///< Set if the entity cannot take all of the set-point.
  bool is_needed = false;  ///< False if it is near enough already.
};

/// `entity` is its present {state, attributes}. The action must have a value for the intent.
EntityWrite write_for(const ActionSettings& action, const SetPoint& point, const Value& entity,
                      const Site& site);

/// Calls the action, and reads the entity back until it agrees, for at most `patience`.
void write_and_read_back(HttpClient& client, HomeAssistant& home, const ActionSettings& action,
                         const EntityWrite& write, std::chrono::milliseconds patience);

}  // namespace netwatt::service
