#pragma once

#include <cstddef>
#include <cstring>
#include <exception>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "parallel/transport.hpp"

namespace netwatt {

/// The items from `first` up to `end`.
struct Share {
  std::size_t first;
  std::size_t end;
};

/// The processes that work on one job. By default there is one, and every exchange is trivial.
///
/// All ranks must make the same exchanges in the same order, from the thread that runs the job.
/// A rank may throw at any time: the exchange that the others are in, or come to next, then throws
/// the same error. So no rank may catch an exception and carry on, unless all of them do.
class Communicator {
 public:
  Communicator() = default;
  /// Joins the other ranks.
  explicit Communicator(const Transport& transport);

  /// The ranks of `mpirun`, within `run_on_all_ranks`. Otherwise this process alone.
  static const Communicator& world();

  int rank() const { return rank_; }
  int size() const { return size_; }
  bool is_first() const { return rank_ == 0; }
  /// This rank's part of `count` items. The parts are consecutive, and differ by one at most.
  Share share_of(std::size_t count) const {
    return {count * rank_ / size_, count * (rank_ + 1) / size_};
  }

  /// Each value becomes its sum over the ranks, added in their order: the same bits everywhere.
  void sum(std::span<double> values) const;
  double sum(double value) const;
  void max(std::span<double> values) const;
  double max(double value) const;
  /// For decisions that ranks might take differently, such as whether time is up.
  bool any(bool condition) const { return max(condition ? 1 : 0) > 0; }

  /// What each rank sends, by rank.
  std::vector<std::string> gather(std::string_view bytes) const { return exchange(bytes, false); }
  /// The same on the first rank; empty on the others.
  std::vector<std::string> gather_on_first(std::string_view bytes) const {
    return exchange(bytes, true);
  }
  /// The items of all ranks, one rank after another. Their numbers may differ.
  template <class Item>
  requires std::is_trivially_copyable_v<Item> std::vector<Item> join(const std::vector<Item>& items)
  const {
    std::string bytes;
    for (const std::string& part : gather(bytes_of(std::span(items)))) bytes += part;
    std::vector<Item> all(bytes.size() / sizeof(Item));
    if (!all.empty()) std::memcpy(all.data(), bytes.data(), bytes.size());
    return all;
  }

  /// Runs `job` on every rank. If it throws on any, it throws on all: the lowest rank's error.
  void together(const std::function<void()>& job) const;

  /// What this rank has sent so far.
  std::size_t bytes_sent() const { return bytes_sent_; }

 private:
  enum class Message : int { data, done, bad_input, failure };

  template <class Item>
  static std::string_view bytes_of(std::span<Item> items) {
    return {reinterpret_cast<const char*>(items.data()), items.size_bytes()};
  }
  template <class Combine>
  void reduce(std::span<double> values, const Combine& combine) const;
  std::vector<std::string> exchange(std::string_view bytes, bool first_only,
                                    Message message = Message::data) const;
  [[noreturn]] void throw_on_all(int rank, Message message, const std::string& text) const;

  const Transport* transport_ = nullptr;
  int rank_ = 0;
  int size_ = 1;
  mutable std::size_t bytes_sent_ = 0;
  mutable bool error_is_shared_ = false;
};

}  // namespace netwatt
