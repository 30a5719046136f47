// The service decides on one thread. Other threads only wait for the network, and hand what they
// get to that thread as tasks.

#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>

#include "service/network/http_client.hpp"

namespace netwatt::service {

class EventLoop {
 public:
  using Task = std::function<void()>;

  /// From any thread.
  void post(Task task);
  /// Waits for a task for at most `patience`, then runs all that there are.
  void run_once(std::chrono::milliseconds patience);
  /// Drops the tasks that wait, and all that are posted later.
  void close();

 private:
  std::mutex mutex_;
  std::condition_variable posted_;
  std::deque<Task> tasks_;
  bool is_closed_ = false;
};

/// A thread that makes HTTP requests, one job after the other.
class Worker {
 public:
  /// A job returns what the loop is to do with its outcome.
  using Job = std::function<EventLoop::Task(HttpClient&)>;

  explicit Worker(EventLoop& loop) : loop_(loop), thread_([this] { work(); }) {}
  /// Breaks off the request that is under way, and drops the jobs that wait.
  ~Worker();

  void submit(Job job);
  /// Whether the loop has yet to see the outcome of a job.
  bool is_busy() const { return unfinished_ > 0; }

 private:
  void work();

  EventLoop& loop_;
  int unfinished_ = 0;  // Only the loop's thread uses it.
  std::mutex mutex_;
  std::condition_variable submitted_;
  std::deque<Job> jobs_;
  std::atomic<bool> stop_ = false;
  std::thread thread_;
};

/// Jobs are kept apart by how long they may take, so that a slow web site delays no sensor.
struct Workers {
  explicit Workers(EventLoop& events)
      : loop(events), sensors(events), downloads(events), commands(events) {}
  bool is_busy() const { return sensors.is_busy() || downloads.is_busy() || commands.is_busy(); }

  EventLoop& loop;
  Worker sensors;
  Worker downloads;
  Worker commands;
};

}  // namespace netwatt::service
