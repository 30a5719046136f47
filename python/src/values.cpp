#include <cmath>
#include <string>
#include <unordered_set>

#include "binding.hpp"

namespace netwatt::python {
namespace {

constexpr int deepest_nesting = 200;

Value nested_value(nb::handle object, int depth) {
  if (depth > deepest_nesting) throw InputError({}, "a list or dictionary nests too deeply");
  if (object.is_none()) return {};
  if (nb::isinstance<nb::bool_>(object)) return nb::cast<bool>(object);
  if (nb::isinstance<nb::str>(object)) return nb::cast<std::string>(object);
  if (nb::isinstance<nb::dict>(object)) {
    Value map = Value::map();
    for (const auto [key, item] : nb::borrow<nb::dict>(object)) {
      map.add(nb::cast<std::string>(key), nested_value(item, depth + 1));
    }
    return map;
  }
  if (nb::isinstance<nb::list>(object)) {
    std::vector<Value> items;
    for (const nb::handle item : object) items.push_back(nested_value(item, depth + 1));
    return Value::list(std::move(items));
  }
  if (nb::isinstance<nb::float_>(object)) return nb::cast<double>(object);
  return to_vector(nb::cast<ArrayIn<double>>(object));
}

nb::object number_to_python(double number) {
  constexpr double exact_integers = 9e15;
  if (std::abs(number) < exact_integers && number == std::floor(number)) {
    return nb::int_(static_cast<std::int64_t>(number));
  }
  return nb::float_(number);
}

}  // namespace

Value to_value(nb::handle object) { return nested_value(object, 0); }

nb::object to_python(const Value& value) {
  if (value.is_boolean()) return nb::bool_(value.number() != 0);
  if (value.is_number()) return number_to_python(value.number());
  if (value.is_text()) return to_str(value.text());
  if (value.is_list()) {
    nb::list list;
    for (std::size_t i = 0; i < value.size(); ++i) list.append(to_python(value.item(i)));
    return list;
  }
  if (value.is_null()) return nb::none();
  nb::dict dict;
  for (const Entry& entry : value.entries()) dict[to_str(entry.key)] = to_python(entry.value);
  return dict;
}

nb::str to_str(std::string_view text) {
  PyObject* decoded = PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace");
  if (decoded == nullptr) throw nb::python_error();
  return nb::steal<nb::str>(decoded);
}

SharedObject share(nb::object object) {
  return {new nb::object(std::move(object)), [](const nb::object* shared) {
            const nb::gil_scoped_acquire gil;
            delete shared;
          }};
}

const char* lasting(const std::string& text) {
  static std::unordered_set<std::string> texts;
  return texts.insert(text).first->c_str();
}

}  // namespace netwatt::python
