#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <atomic>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "netwatt/run_options.hpp"
#include "netwatt/value.hpp"

/// The module netwatt._core. Only the package's own Python code calls it, and gives it its comfort.
namespace netwatt::python {

namespace nb = nanobind;

template <class T>
using ArrayIn = nb::ndarray<const T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
template <class T>
using ArrayOut = nb::ndarray<nb::numpy, T>;

template <class T>
std::vector<T> to_vector(const ArrayIn<T>& array) {
  return {array.data(), array.data() + array.size()};
}

/// An array that takes over `values`.
template <class T>
ArrayOut<T> to_array(std::vector<T> values) {
  auto* owned = new std::vector<T>(std::move(values));
  const nb::capsule owner(owned, [](void* p) noexcept { delete static_cast<std::vector<T>*>(p); });
  return {owned->data(), {owned->size()}, owner};
}

/// Takes None, bool, float, str, list, dict with str keys, and arrays of floats.
Value to_value(nb::handle object);
nb::object to_python(const Value& value);
/// Bytes that are not UTF-8 are replaced.
nb::str to_str(std::string_view text);

/// A Python object that may be copied and dropped without the GIL.
using SharedObject = std::shared_ptr<const nb::object>;
SharedObject share(nb::object object);

/// A copy of `text` that lasts as long as the process. Call it with the GIL.
const char* lasting(const std::string& text);

/// The options of one long call, with the flag by which another thread ends it.
struct Run {
  RunOptions options;
  std::atomic<bool> stop = false;
};

/// Runs `job` without the GIL, on copies, as other threads may go on to change the originals.
template <class Job, class... Input>
auto released(const Job& job, Input... copies) {
  const nb::gil_scoped_release release;
  return job(copies...);
}

void bind_model(nb::module_& module);
void bind_result(nb::module_& module);
void bind_runs(nb::module_& module);
void bind_window(nb::module_& module);
void bind_device(nb::module_& module);
void bind_dynamic_programming(nb::module_& module);

}  // namespace netwatt::python
