#include <dlfcn.h>

#include <cstdlib>
#include <string>

#include "base/shared_library.hpp"
#include "netwatt/error.hpp"
#include "parallel/transport.hpp"

namespace netwatt {

const Transport* mpi_transport() {
  const char* ranks = std::getenv("OMPI_COMM_WORLD_SIZE");
  if (ranks == nullptr || std::string(ranks) == "1") return nullptr;
  std::string reason = "this netwatt was built without it";
  for (const std::string& path : library_candidates("NETWATT_MPI_PLUGIN", NETWATT_MPI_PLUGIN)) {
    // Open MPI's own components look for its symbols globally.
    void* plugin = dlopen(path.c_str(), RTLD_NOW | RTLD_GLOBAL);
    if (void* transport = plugin != nullptr ? dlsym(plugin, "netwatt_transport_1") : nullptr) {
      return static_cast<const Transport*>(transport);
    }
    const char* error = dlerror();
    if (std::filesystem::exists(path) && error != nullptr) reason = error;
  }
  throw InputError({}, "mpirun started netwatt, but its MPI plug-in cannot be loaded: " + reason,
                   "Build netwatt with Open MPI installed, or run it without mpirun.");
}

}  // namespace netwatt
