#include "base/parameter_reader.hpp"
#include "netwatt/device.hpp"

// One line for each device, whose own file defines `DeviceType NAME_type()`.
#define NETWATT_DEVICES(DEVICE) \
  DEVICE(generator)             \
  DEVICE(engine)                \
  DEVICE(fixed_generator)       \
  DEVICE(renewable)             \
  DEVICE(fixed_load)            \
  DEVICE(elastic_load)          \
  DEVICE(curtailable_load)      \
  DEVICE(dissipator)            \
  DEVICE(deferrable_load)       \
  DEVICE(shiftable_load)        \
  DEVICE(appliance)             \
  DEVICE(thermal_load)          \
  DEVICE(storage)               \
  DEVICE(grid_tie)              \
  DEVICE(reservoir)             \
  DEVICE(line)                  \
  DEVICE(converter)             \
  DEVICE(feeder)

namespace netwatt {

#define NETWATT_DECLARE(name) DeviceType name##_type();
NETWATT_DEVICES(NETWATT_DECLARE)

const std::vector<DeviceType>& built_in_device_types() {
#define NETWATT_LIST(name) name##_type(),
  static const std::vector<DeviceType> types = {NETWATT_DEVICES(NETWATT_LIST)};
  return types;
}

Value describe(const DeviceType& type) {
  const auto device = type.create();
  const Value stated = describe_parameters([&](Parameters& p) { device->declare(p); });
  return {{"name", type.name},
          {"summary", type.summary},
          {"terminals", Value::list({type.terminals.begin(), type.terminals.end()})},
          {"parameters", stated["parameters"]},
          {"reports", stated["reports"]}};
}

}  // namespace netwatt
