#include "service/sources/entity_watch.hpp"

#include "service/network/http_client.hpp"

namespace netwatt::service {

EntityWatch::EntityWatch(HomeAssistantLogin login, std::vector<std::string> entities,
                         std::function<void(std::string)> on_change)
    : thread_([this, home = std::move(login), watched = std::move(entities),
               tell = std::move(on_change)] {
        HttpClient client(stop_);
        const HttpCall call{home.url + "/api/stream?restrict=state_changed", home.token};
        // An event names its entity near its start, and the rest of it may be long.
        constexpr std::size_t enough = 400;
        std::string line;
        const auto receive = [&](std::string_view piece) {
          for (const char c : piece) {
            if (c != '\n') {
              if (line.size() < enough) line += c;
              continue;
            }
            for (const std::string& entity : watched) {
              if (line.find('"' + entity + '"') != std::string::npos) tell(entity);
            }
            line.clear();
          }
        };
        int status = 0;
        do {
          status = client.stream(call, receive);
        } while (client.pause(std::chrono::seconds(status / 100 == 4 ? 3600 : 5)));
      }) {}

EntityWatch::~EntityWatch() {
  stop_ = true;
  thread_.join();
}

}  // namespace netwatt::service
