#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <new>
#include <string_view>

#include "commands.hpp"
#include "live.hpp"
#include "netwatt/error.hpp"
#include "netwatt/ranks.hpp"
#include "terminal.hpp"

#ifdef __GLIBC__
#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>
#endif

namespace {

// A run passes through phases that each free much of what the next one needs. Memory that stays
// with the process is not faulted in again, and small blocks merge at once rather than in sweeps.
void tune_allocator() {
#ifdef __GLIBC__
  mallopt(M_MXFAST, 0);
  mallopt(M_MMAP_THRESHOLD, 8 << 20);
  mallopt(M_TRIM_THRESHOLD, 32 << 20);
#endif
}

// Faults on small pages take a tenth of a run, so the start of the heap asks for large ones. It
// is only address space until it is used.
void use_large_pages() {
#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
  constexpr int room = 256 << 20;
  constexpr int usual_pad = 128 << 10;
  mallopt(M_TRIM_THRESHOLD, 2 * room);
  mallopt(M_TOP_PAD, room);
  auto* begin = static_cast<char*>(sbrk(0));
  void* volatile beyond_the_top = std::malloc(1 << 20);
  std::free(beyond_the_top);
  mallopt(M_TOP_PAD, usual_pad);
  begin -= reinterpret_cast<std::uintptr_t>(begin) % sysconf(_SC_PAGESIZE);
  madvise(begin, static_cast<char*>(sbrk(0)) - begin, MADV_HUGEPAGE);
#endif
}

}  // namespace

int main(int argc, char** argv) {
  using namespace netwatt::cli;
  tune_allocator();
  live::note_command_line(argv);
  if (argc > 1 && std::string_view(argv[1]) == "solve") use_large_pages();
  const auto fail = [](const char* message, int status) {
    end_progress();
    print_notice(Notice::error, "error", message);
    return status;
  };
  try {
    const int status = netwatt::run_on_all_ranks(
        [&] { return run_command_line(all_commands(), NETWATT_VERSION, argc, argv); });
    end_progress();
    return std::fflush(stdout) == 0 ? status : fail("the result could not be written", gave_up);
  } catch (const netwatt::InputError& error) {
    return fail(error.what(), bad_input);
  } catch (const std::bad_alloc&) {
    return fail("out of memory. Use fewer periods, devices or scenarios.", gave_up);
  } catch (const std::exception& error) {
    return fail(error.what(), gave_up);
  }
}
