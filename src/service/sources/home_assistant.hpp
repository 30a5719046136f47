#pragma once

#include <optional>
#include <string>

#include "netwatt/value.hpp"
#include "service/network/http_client.hpp"
#include "service/site/settings.hpp"

namespace netwatt::service {

/// Home Assistant's REST API. A call that fails throws `InputError`, with what to do about it.
class HomeAssistant {
 public:
  HomeAssistant(HttpClient& client, HomeAssistantLogin login)
      : client_(client), login_(std::move(login)) {}

  /// {state, attributes}
  Value state(const std::string& entity);
  /// Calls an action such as "number.set_value". Success does not prove that its entity exists.
  void call(const std::string& action, const Value& data);
  /// Calls an action that answers.
  Value ask(const std::string& action, const Value& data);
  /// The changes of an entity's state, as a list of {state, last_changed}.
  Value changes(const std::string& entity, Seconds from, Seconds to);
  /// When the entity last reported, even if it only repeated its value. Only a template tells that.
  Seconds last_reported(const std::string& entity);

 private:
  HttpAnswer send(const std::string& path, const Value& body);
  Value parsed(const HttpAnswer& answer) const;

  HttpClient& client_;
  HomeAssistantLogin login_;
};

/// An ISO time, which may have fractions of a second, or seconds or milliseconds since 1970.
std::optional<Seconds> moment_of(const Value& time, const Zone& zone);
/// "2026-06-01T12:00:00+00:00"
std::string in_utc(Seconds moment);

}  // namespace netwatt::service
