#pragma once

#include <memory>
#include <mutex>

#include "service/clock.hpp"
#include "service/dispatcher.hpp"
#include "service/entry_points.hpp"
#include "service/file_watch.hpp"
#include "service/network/http_server.hpp"
#include "service/outputs/broker.hpp"
#include "service/outputs/commander.hpp"
#include "service/sources/entity_watch.hpp"
#include "service/status.hpp"

namespace netwatt::service {

/// One site under control. Each `tick` looks at all that has happened, decides whether the site
/// runs or is in safe mode, and tells the outputs. Only `status` may be called off the loop's
/// thread.
class Service {
 public:
  Service(const ServeOptions& options, EventLoop& loop);
  /// Hands the devices back to their own controllers.
  ~Service();

  void tick();
  /// Applies posted measurements, all or none, and gives the answer.
  HttpResponse measure(const Value& posted);
  /// Holds the clock at a time.
  void set_clock(const std::string& time) { clock_.hold(read_moment(time, *site_)); }
  /// Whether all is done that the present moment calls for.
  bool is_settled() const { return !workers_->is_busy() && !is_starting_ && !edited_.feeds; }
  std::shared_ptr<const Status> status() const;

 private:
  // A model that was edited, while its sources are being tried.
  struct Edited {
    std::shared_ptr<const Site> site;
    std::shared_ptr<Feeds> feeds;
  };

  Seconds now() const { return clock_.now(*site_); }
  std::shared_ptr<Feeds> new_feeds(const std::shared_ptr<const Site>& site);
  void start_clock();
  void connect();
  void watch_files();
  void judge_edit();
  void keep_history(bool at_once);
  bool is_still_starting() const;
  std::vector<Alarm> reasons_for_safe_mode(Seconds moment);
  void show(std::vector<Alarm> alarms, Seconds moment);

  const ServeOptions& options_;
  EventLoop& loop_;
  Clock clock_;
  FileWatch model_watch_;
  std::shared_ptr<const Site> site_;
  FileWatch table_watch_;
  Dispatcher dispatcher_;
  HistoryFile history_;
  std::shared_ptr<Feeds> feeds_;
  Edited edited_;
  std::unique_ptr<Workers> workers_;
  Commander commander_;
  std::unique_ptr<Broker> broker_;
  std::unique_ptr<EntityWatch> entity_watch_;

  bool is_starting_ = true;
  Stopwatch since_start_;
  Stopwatch since_files_;
  std::optional<Seconds> broker_lost_at_;
  Seconds saved_at_ = 0;
  Seconds trimmed_at_ = 0;
  std::string model_fault_;
  std::string history_fault_;
  std::string clock_warning_;
  mutable std::mutex status_mutex_;
  std::shared_ptr<const Status> status_;
};

}  // namespace netwatt::service
