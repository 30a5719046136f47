#pragma once

namespace netwatt {

/// The number of threads to use: `requested`, or every core that this process may use if it is 0.
int resolve_threads(int requested);

namespace detail {
using LoopBody = void (*)(const void* body, int index, int worker);
void run_in_parallel(int count, int workers, LoopBody call, const void* body);
}  // namespace detail

/// Calls `body(index, worker)` once for each index in [0, count), in no fixed order.
///
/// `worker` is below `resolve_threads(threads)`, and no two calls of this loop with the same worker
/// run at once, so it can choose scratch space. If calls throw, later indices are skipped and the
/// exception of the lowest index reaches the caller. A loop inside another runs on its caller's
/// thread. Once the threads exist, a loop does not allocate.
template <class Body>
void parallel_for(int count, int threads, const Body& body) {
  const int workers = count > 1 ? resolve_threads(threads) : 1;
  if (workers == 1) {
    for (int index = 0; index < count; ++index) body(index, 0);
    return;
  }
  const detail::LoopBody call = [](const void* erased, int index, int worker) {
    (*static_cast<const Body*>(erased))(index, worker);
  };
  detail::run_in_parallel(count, workers, call, &body);
}

}  // namespace netwatt
