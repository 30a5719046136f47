#include "service/event_loop.hpp"

#include <utility>

namespace netwatt::service {

void EventLoop::post(Task task) {
  const std::lock_guard lock(mutex_);
  if (!is_closed_) tasks_.push_back(std::move(task));
  posted_.notify_one();
}

void EventLoop::run_once(std::chrono::milliseconds patience) {
  std::unique_lock lock(mutex_);
  posted_.wait_for(lock, patience, [&] { return !tasks_.empty(); });
  const std::deque<Task> due = std::exchange(tasks_, {});
  lock.unlock();
  for (const Task& task : due) task();
}

void EventLoop::close() {
  const std::lock_guard lock(mutex_);
  is_closed_ = true;
  tasks_.clear();
}

Worker::~Worker() {
  {
    const std::lock_guard lock(mutex_);
    stop_ = true;
  }
  submitted_.notify_one();
  thread_.join();
}

void Worker::submit(Job job) {
  ++unfinished_;
  const std::lock_guard lock(mutex_);
  jobs_.push_back(std::move(job));
  submitted_.notify_one();
}

void Worker::work() {
  HttpClient client(stop_);
  while (true) {
    std::unique_lock lock(mutex_);
    submitted_.wait(lock, [&] { return stop_ || !jobs_.empty(); });
    if (stop_) return;
    const Job job = std::move(jobs_.front());
    jobs_.pop_front();
    lock.unlock();
    loop_.post([this, outcome = job(client)] {
      --unfinished_;
      outcome();
    });
  }
}

}  // namespace netwatt::service
