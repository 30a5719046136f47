#pragma once

#include <string>
#include <string_view>

#include "binding.hpp"
#include "netwatt/model.hpp"
#include "netwatt/result.hpp"

namespace netwatt::python {

/// All of a `Table`, a `Result` or a `Model`, apart from the model's own types, as bytes that only
/// `unpack` reads. They begin with a format version.
template <class T>
std::string pack(const T& object);
/// Throws `InputError` if the bytes are of another format, or cut short.
template <class T>
T unpack(std::string_view bytes);

/// Binds a class that `pickle` and `copy` can take.
template <class T>
nb::class_<T> picklable_class(nb::module_& module, const char* name) {
  nb::class_<T> bound(module, name);
  bound.def("__init__", [](T* self, const nb::bytes& bytes) {
    new (self) T(unpack<T>({bytes.c_str(), bytes.size()}));
  });
  bound.def("__reduce__", [](const T& self) {
    const std::string bytes = pack(self);
    return nb::make_tuple(nb::type<T>(), nb::make_tuple(nb::bytes(bytes.data(), bytes.size())));
  });
  return bound;
}

}  // namespace netwatt::python
