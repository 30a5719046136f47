#include "solver/highs/highs_library.hpp"

#include <dlfcn.h>
#include <fmt/core.h>

#include <stdexcept>
#include <string>

#include "base/shared_library.hpp"

namespace netwatt {
namespace {

[[noreturn]] void refuse_highs(std::string_view reason) {
  throw std::runtime_error(
      fmt::format("This model needs the HiGHS solver, which could not be loaded: {}. Set "
                  "NETWATT_HIGHS_LIBRARY to the path of its shared library.",
                  reason));
}

void* open_highs() {
  for (const std::string& path :
       library_candidates("NETWATT_HIGHS_LIBRARY", NETWATT_HIGHS_LIBRARY)) {
    if (void* handle = dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL)) return handle;
  }
  refuse_highs(dlerror());
}

template <class Function>
void bind_highs(void* handle, const char* name, Function& function) {
  function = reinterpret_cast<Function>(dlsym(handle, name));
  if (function == nullptr) refuse_highs(fmt::format("it has no function {}", name));
}

HighsLibrary load_highs() {
  void* handle = open_highs();
  HighsLibrary library;
#define NETWATT_BIND(name) bind_highs(handle, "Highs_" #name, library.name);
  NETWATT_HIGHS_FUNCTIONS(NETWATT_BIND)
#undef NETWATT_BIND
  if (library.getSizeofHighsInt(nullptr) != sizeof(int)) {
    refuse_highs("it was built with 64-bit indices");
  }
  return library;
}

}  // namespace

const HighsLibrary& highs_library() {
  static const HighsLibrary library = load_highs();
  return library;
}

}  // namespace netwatt
