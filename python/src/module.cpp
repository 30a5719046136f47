#include "binding.hpp"
#include "netwatt/error.hpp"

namespace netwatt::python {
namespace {

void bind_input_error(nb::module_& module) {
  PyObject* type = PyErr_NewExceptionWithDoc(
      "netwatt.InputError", "Bad input. The message gives the place, value, rule and remedy.",
      PyExc_ValueError, nullptr);
  module.attr("InputError") = nb::handle(type);
  nb::register_exception_translator(
      [](const std::exception_ptr& thrown, void* python_type) {
        try {
          std::rethrow_exception(thrown);
        } catch (const InputError& error) {
          PyErr_SetObject(static_cast<PyObject*>(python_type), to_str(error.what()).ptr());
        }
      },
      type);
}

}  // namespace
}  // namespace netwatt::python

NB_MODULE(_core, module) {
  using namespace netwatt::python;
  // Notebooks and tracebacks hold on to objects until the process ends.
  nb::set_leak_warnings(false);
  module.attr("__version__") = NETWATT_VERSION;
  bind_input_error(module);
  bind_model(module);
  bind_result(module);
  bind_runs(module);
  bind_window(module);
  bind_device(module);
  bind_dynamic_programming(module);
}
