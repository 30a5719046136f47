#include "solver/highs_library.hpp"

#include <dlfcn.h>
#include <fmt/core.h>

#include <cstdlib>
#include <filesystem>
#include <stdexcept>
#include <string>
#include <vector>

namespace netwatt {
namespace {

/// The folders of the shared library or Python module that holds this code, and of the program.
std::vector<std::filesystem::path> own_folders() {
  static const char marker = 0;
  std::vector<std::filesystem::path> folders;
  Dl_info module{};
  if (dladdr(&marker, &module) != 0 && module.dli_fname != nullptr && module.dli_fname[0] == '/') {
    folders.push_back(std::filesystem::path(module.dli_fname).parent_path());
  }
  std::error_code error;
  const auto program = std::filesystem::read_symlink("/proc/self/exe", error);
  if (!error) folders.push_back(program.parent_path());
  return folders;
}

std::vector<std::string> highs_candidates() {
  if (const char* chosen = std::getenv("NETWATT_HIGHS_LIBRARY")) return {chosen};
  const std::filesystem::path built_with = NETWATT_HIGHS_LIBRARY;
  const auto name = built_with.filename();
  std::vector<std::string> candidates;
  for (const auto& folder : own_folders()) {
    candidates.push_back(folder / name);
    candidates.push_back(folder / "../lib/netwatt" / name);
  }
  candidates.insert(candidates.end(), {built_with, name, name.string() + ".1"});
  return candidates;
}

[[noreturn]] void refuse_highs(std::string_view reason) {
  throw std::runtime_error(
      fmt::format("This model needs the HiGHS solver, which could not be loaded: {}. Set "
                  "NETWATT_HIGHS_LIBRARY to the path of its shared library.",
                  reason));
}

void* open_highs() {
  for (const std::string& path : highs_candidates()) {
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
