#pragma once

#include "base/parameter_reader.hpp"
#include "model/system.hpp"

namespace netwatt {

/// The keys that every device has: its type, and the name of the net at each terminal.
void declare_device_type(Parameters& parameters);
void declare_nets(Parameters& parameters, const DeviceType& type, std::vector<std::string>& nets);

/// The keys of a `group`, the one type that the model expands itself.
struct GroupKeys {
  static constexpr const char* summary =
      "A device made of devices, or a copy of it for each row of a table.";

  void declare(Parameters& parameters);

  Value devices;
  Value ports;
  Value sizes;
  std::string for_each;
};

/// Lets a section of the model hold series, and a device reports.
class SystemHost final : public ParameterHost {
 public:
  explicit SystemHost(System& system) : system_(system) {}

  Series bind(const Value& value, const Parameter& parameter, const std::string& owner) override {
    return system_.columns.bind(value, parameter, owner);
  }
  /// For the last of the system's devices.
  Report add_report(std::string name, const char* unit) override;

 private:
  System& system_;
};

/// Reads the `devices` section into the system's devices, terminals, nets, reports and groups,
/// with the sizes that its document and its groups state.
void read_devices(const Value& section, System& system);

}  // namespace netwatt
