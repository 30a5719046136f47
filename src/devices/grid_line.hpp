#pragma once

#include <optional>

#include "netwatt/device.hpp"

namespace netwatt {

/// A device whose outage, and whose flow after the outage of others, `security` can work out.
class GridLine : public Device {
 public:
  virtual std::optional<double> reactance() const = 0;
};

/// The most that a line may carry after an outage, as magnitudes.
struct OutageLimits {
  Bound forward;
  std::optional<Bound> backward;  ///< If it can differ.
  bool takes_factor;              ///< Whether `security.limit_factor` has yet to scale them.
  bool in_service;
};

}  // namespace netwatt
