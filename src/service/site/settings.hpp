// The `service` section of a model, as it is written.

#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "netwatt/time.hpp"
#include "netwatt/value.hpp"
#include "service/network/mqtt_client.hpp"

namespace netwatt::service {

/// Replaying a history needs none.
enum class Secrets : bool { skip, read };

struct HomeAssistantLogin {
  std::string url;
  std::string token;

  bool operator==(const HomeAssistantLogin&) const = default;
};

struct BrokerSettings {
  MqttLogin login;
  std::string name = "netwatt";  ///< What topics and entities begin with.
  std::string discovery = "homeassistant";
  Seconds expire_after = 90;

  bool operator==(const BrokerSettings&) const = default;
};

/// Where a table's column, or a device's state, comes from.
struct SourceSettings {
  enum class Kind { entity, statistic, action, url, topic, post };

  bool is_polled() const { return kind != Kind::topic && kind != Kind::post; }
  bool needs_home_assistant() const { return is_polled() && kind != Kind::url; }
  /// For people: "sensor.house_power", "topic meter/power". A URL is without its query.
  std::string origin() const;

  std::string name;
  Value written;
  Kind kind = Kind::post;
  std::vector<std::string> addresses;  ///< Only entities may be several.
  std::string attribute;
  std::string path;
  std::string column;
  Value data;
  Value table;
  std::string secret;
  std::string unit;
  std::string as;
  double scale = 1;
  std::optional<double> capacity;
  std::optional<double> change;
  bool is_cumulative = false;
  bool is_optional = false;
  Seconds every = 0;
  Seconds max_age = 0;
  std::optional<Seconds> max_silence;
};

/// An entity of Home Assistant that is set according to one device's set-point.
struct ActionSettings {
  enum class Kind { number, choice, toggle };

  std::string entity;
  Value written;
  Kind kind = Kind::number;
  std::string device;
  std::map<std::string, Value> by_intent;
  std::optional<double> scale;
  std::optional<double> dead_band;
};

struct ServiceSettings {
  /// `section` may be null. Files are relative to `folder`.
  static ServiceSettings read(const Value& section, const std::filesystem::path& folder,
                              Secrets secrets);

  std::optional<HomeAssistantLogin> home_assistant;
  std::optional<BrokerSettings> broker;
  std::vector<SourceSettings> sources;
  std::vector<ActionSettings> actions;
  bool commands = false;
  Seconds read_back = 20;          ///< How long an entity may take to report what it was set to.
  Seconds keep = 400 * 86400;      ///< How long the history is kept.
  Seconds look_back = 56 * 86400;  ///< How much of it forecasts see.
};

SourceSettings read_source(const std::string& name, const Value& written,
                           const std::filesystem::path& folder, Secrets secrets);
ActionSettings read_action(const std::string& entity, const Value& written);
/// Refuses what is no HTTP or HTTPS address, or holds a password.
void check_url(const Value& url, const std::string& subject);
/// Refuses what is not DOMAIN.NAME, as entities and actions are.
void check_dotted_name(const std::string& name, const Place& place, const std::string& subject);

}  // namespace netwatt::service
