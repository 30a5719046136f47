#pragma once

#include <atomic>
#include <functional>
#include <string>
#include <thread>
#include <vector>

#include "service/site/settings.hpp"

namespace netwatt::service {

/// Listens to Home Assistant's stream of events, so that a changed entity is read at once and not
/// at its next turn. The stream is only a hint: without it, all is still read in turn.
class EntityWatch {
 public:
  /// `on_change` is called on the watch's own thread.
  EntityWatch(HomeAssistantLogin login, std::vector<std::string> entities,
              std::function<void(std::string)> on_change);
  ~EntityWatch();

 private:
  std::atomic<bool> stop_ = false;
  std::thread thread_;
};

}  // namespace netwatt::service
