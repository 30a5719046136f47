#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "service/event_loop.hpp"
#include "service/sources/feed.hpp"
#include "service/sources/history.hpp"

namespace netwatt::service {

/// All the sources of one model: when each is asked, and what it has said. Hold it in a
/// `shared_ptr`, since answers may come after it is gone.
class Feeds : public std::enable_shared_from_this<Feeds> {
 public:
  /// `clock` tells the model's time. `history` may be null; what it has from `since` on is loaded.
  Feeds(std::shared_ptr<const Site> site, std::function<Seconds()> clock,
        const HistoryFile* history, Seconds since);

  /// Takes over the last readings of the sources that an edit left as they were.
  void continue_from(const Feeds& older);
  /// Moves on to the present, and asks the sources that are due.
  void poll(Workers& workers);
  /// Makes the sources due that read this entity.
  void wake(const std::string& entity);
  void receive(const MqttMessage& message);
  /// Writes what has changed, and drops from memory what lies before `since`.
  void save(HistoryFile& history, Seconds since);

  /// Whether each source that is asked has answered once, for better or worse.
  bool have_all_answered() const;
  /// Whether a message has come on each topic.
  bool have_all_spoken() const;
  const Site& site() const { return *site_; }
  const std::vector<Feed>& all() const { return feeds_; }
  std::vector<Feed>& all() { return feeds_; }
  /// Null if no source has that name.
  Feed* find(const std::string& name);
  std::vector<std::string> topics() const;
  std::vector<std::string> entities() const;
  /// About pasts that could not be fetched.
  std::vector<std::string> warnings() const;

 private:
  struct Schedule {
    Seconds next = 0;
    bool is_asking = false;
    bool has_answered = false;
    std::optional<Seconds> lacks_from;  // Where the past is to be fetched from.
    Seconds next_past = 0;
    bool is_asking_past = false;
    bool has_answered_past = false;
    bool replaces_past = false;  // The history is from another source than the model names.
    bool has_replaced_past = false;
    std::string past_fault;
    std::optional<std::string> last_payload;
  };
  using Outcome = std::function<void(Feeds&, const Reading&, std::string fault)>;

  void ask(Worker& worker, std::size_t index, std::function<Reading(HttpClient&)> fetch,
           Outcome outcome);
  void ask_present(Workers& workers, std::size_t index, Seconds now);
  void ask_past(Workers& workers, std::size_t index, Seconds now);
  void take_present(std::size_t index, const Reading& reading, std::string fault);
  void take_past(std::size_t index, const Reading& reading, std::string fault, Seconds asked_at);

  std::shared_ptr<const Site> site_;
  std::function<Seconds()> clock_;
  std::vector<Feed> feeds_;
  std::vector<Schedule> schedules_;
};

}  // namespace netwatt::service
