#include "policy/shared_work.hpp"

#include "parallel/communicator.hpp"
#include "parallel/parallel.hpp"

namespace netwatt {

std::vector<std::vector<double>> SharedWork::run(int count, const Task& task) const {
  const Communicator alone;
  const Communicator& ranks = across_ranks_ ? Communicator::world() : alone;
  const Share share = ranks.share_of(count);
  const auto first = static_cast<int>(share.first);
  std::vector<std::vector<double>> results(share.end - share.first);
  parallel_for(static_cast<int>(results.size()), threads_,
               [&](int own, int /*worker*/) { task(first + own, results[own]); });
  if (ranks.size() == 1) return results;

  std::vector<double> message;
  for (const auto& numbers : results) {
    message.push_back(static_cast<double>(numbers.size()));
    message.insert(message.end(), numbers.begin(), numbers.end());
  }
  message = ranks.join(message);
  results.clear();
  for (auto next = message.begin(); next != message.end();) {
    const auto size = static_cast<std::ptrdiff_t>(*next++);
    results.emplace_back(next, next + size);
    next += size;
  }
  return results;
}

double SharedWork::largest(double value) const {
  return across_ranks_ ? Communicator::world().max(value) : value;
}

void SharedWork::check_time(int stage) const {
  if (any(deadline_.reached())) throw StageFailure{Outcome::stopped, stage};
}

}  // namespace netwatt
