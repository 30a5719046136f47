#pragma once

#include <sys/mman.h>

#include <cstdint>

namespace netwatt {

/// Reserves room in a vector or string, in huge pages where the system gives them on request.
/// Filling a large buffer otherwise spends much of its time on a page fault for every 4 KiB.
template <class Buffer>
void reserve_large(Buffer& buffer, std::size_t count) {
  buffer.reserve(count);
#ifdef MADV_HUGEPAGE
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  const std::size_t bytes = buffer.capacity() * sizeof(buffer[0]);
  if (bytes < 2 * huge_page) return;
  char* first = reinterpret_cast<char*>(buffer.data());
  const std::size_t unaligned = huge_page - reinterpret_cast<std::uintptr_t>(first) % huge_page;
  ::madvise(first + unaligned, (bytes - unaligned) / huge_page * huge_page, MADV_HUGEPAGE);
#endif
}

}  // namespace netwatt
