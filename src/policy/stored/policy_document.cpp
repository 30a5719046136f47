#include "base/stored.hpp"
#include "netwatt/policy.hpp"

namespace netwatt {

Policy::Policy(Value document) : document_(std::move(document)) {
  check_stored(document_, "netwatt policy", format, "a policy");
}

}  // namespace netwatt
