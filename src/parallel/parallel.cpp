#include "parallel/parallel.hpp"

#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>

namespace netwatt {
namespace {

thread_local bool inside_parallel_loop = false;

}  // namespace

int resolve_threads(int requested) {
  return requested > 0 ? requested : tbb::this_task_arena::max_concurrency();
}

void detail::run_in_parallel(int count, int workers, LoopBody call, const void* body) {
  if (inside_parallel_loop) {
    for (int index = 0; index < count; ++index) call(body, index, 0);
    return;
  }
  std::atomic<int> next = 0;
  std::mutex failure_mutex;
  std::exception_ptr failure;
  int failed_index = count;

  const auto work = [&](int worker) {
    inside_parallel_loop = true;
    for (int index = next++; index < count; index = next++) {
      try {
        call(body, index, worker);
      } catch (...) {
        next = count;
        const std::lock_guard lock(failure_mutex);
        if (index < failed_index) {
          failed_index = index;
          failure = std::current_exception();
        }
      }
    }
    inside_parallel_loop = false;
  };
  tbb::parallel_for(0, std::min(workers, count), work, tbb::simple_partitioner());
  if (failure) std::rethrow_exception(failure);
}

}  // namespace netwatt
