// The only file that knows MPI. It is built as a plug-in; see cmake/Mpi.cmake.

#include <mpi.h>

#include "parallel/transport.hpp"

namespace {

// MPI starts once in a process. A program that has started it itself also ends it.
int was_running = 0;  // NOLINT(cppcoreguidelines-avoid-non-const-global-variables)

void start(int* rank, int* size) {
  MPI_Initialized(&was_running);
  int provided = 0;
  if (was_running == 0) MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, rank);
  MPI_Comm_size(MPI_COMM_WORLD, size);
}

void finish() {
  if (was_running == 0) MPI_Finalize();
}

void share_equal(const void* own, int count, void* all) {
  MPI_Allgather(own, count, MPI_BYTE, all, count, MPI_BYTE, MPI_COMM_WORLD);
}

void share(const void* own, const int* counts, const int* offsets, void* all, bool first_only) {
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  if (first_only) {
    MPI_Gatherv(own, counts[rank], MPI_BYTE, all, counts, offsets, MPI_BYTE, 0, MPI_COMM_WORLD);
  } else {
    MPI_Allgatherv(own, counts[rank], MPI_BYTE, all, counts, offsets, MPI_BYTE, MPI_COMM_WORLD);
  }
}

}  // namespace

extern "C" __attribute__((visibility("default")))
const netwatt::Transport netwatt_transport_1 = {start, finish, share_equal, share};
