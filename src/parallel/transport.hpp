#pragma once

namespace netwatt {

/// All that netwatt asks of a message-passing library. A failure within it ends the job.
struct Transport {
  void (*start)(int* rank, int* size);
  void (*finish)();
  /// Gives every rank the `count` bytes that each one sends, in the order of the ranks.
  void (*share_equal)(const void* own, int count, void* all);
  /// The same for unequal counts. With `first_only`, no other rank receives anything.
  void (*share)(const void* own, const int* counts, const int* offsets, void* all, bool first_only);
};

/// The MPI plug-in's transport; null unless `mpirun` started this process along with others.
const Transport* mpi_transport();

}  // namespace netwatt
