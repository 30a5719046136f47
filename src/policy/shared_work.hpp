#pragma once

#include <functional>
#include <span>
#include <vector>

#include "base/deadline.hpp"
#include "program/solution.hpp"

namespace netwatt {

/// Ends training or simulation: a stage had no optimum, or time ran out before there was a policy.
/// It is thrown on all ranks alike, and becomes a status before it reaches the user.
struct StageFailure {
  Outcome outcome;
  int stage = 0;
  int draw = 0;
};

/// Spreads independent tasks over threads and, under `mpirun`, over ranks. As long as a task's
/// numbers depend only on its index, nothing depends on how many there are of either.
class SharedWork {
 public:
  using Task = std::function<void(int index, std::vector<double>& numbers)>;

  /// A run that is one of several on this rank's threads must not be `across_ranks`.
  SharedWork(int threads, Deadline deadline, bool across_ranks)
      : threads_(threads), deadline_(deadline), across_ranks_(across_ranks) {}

  int threads() const { return threads_; }
  const Deadline& deadline() const { return deadline_; }
  /// The numbers of every task, on every rank.
  std::vector<std::vector<double>> run(int count, const Task& task) const;
  /// For what ranks might see differently, such as the clock.
  double largest(double value) const;
  bool any(bool condition) const { return largest(condition ? 1 : 0) > 0; }
  /// Throws `StageFailure` once the deadline is reached.
  void check_time(int stage) const;

  std::function<void(const Progress&)> progress;
  /// How many times a stage was solved from a state.
  mutable double stage_solves = 0;

 private:
  int threads_;
  Deadline deadline_;
  bool across_ranks_;
};

/// Cuts `items` into tasks of at most `most` neighbours with one key, as even in size as may be.
template <class Item, class Key>
std::vector<std::span<const Item>> split_by_key(std::span<const Item> items, std::size_t most,
                                                const Key& key) {
  std::vector<std::span<const Item>> tasks;
  while (!items.empty()) {
    std::size_t left = 1;
    while (left < items.size() && key(items[left]) == key(items[0])) ++left;
    for (std::size_t parts = (left + most - 1) / most; parts > 0; --parts) {
      tasks.push_back(items.first(left / parts));
      items = items.subspan(left / parts);
      left -= left / parts;
    }
  }
  return tasks;
}

}  // namespace netwatt
