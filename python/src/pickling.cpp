#include "pickling.hpp"

#include <bit>
#include <cstring>
#include <tuple>
#include <type_traits>

#include "netwatt/error.hpp"

namespace netwatt::python {
namespace {

// Raise it whenever a member is added below.
constexpr std::uint32_t pickle_format = 2;
static_assert(std::endian::native == std::endian::little, "numbers are copied as they are stored");

// The members of each plain structure. Binding them by position stops the build if one is missing.
template <class T>
auto members_of(T& whole) {
  using Plain = std::remove_const_t<T>;
  if constexpr (std::is_same_v<Plain, Result>) {
    auto& [status, message, name, units, time, cost, objective, power, price, state, payment,
           device_cost, size, limit_price, metrics, scenarios, warnings, conflicts, binding_limits,
           solver, details, devices, state_unit, band, statement] = whole;
    return std::tie(status, message, name, units, time, cost, objective, power, price, state,
                    payment, device_cost, size, limit_price, metrics, scenarios, warnings,
                    conflicts, binding_limits, solver, details, devices, state_unit, band,
                    statement);
  } else if constexpr (std::is_same_v<Plain, SolverReport>) {
    auto& [a, b, c, d, e, f] = whole;
    return std::tie(a, b, c, d, e, f);
  } else if constexpr (std::is_same_v<Plain, Conflict>) {
    auto& [a, b, c, d, e] = whole;
    return std::tie(a, b, c, d, e);
  } else if constexpr (std::is_same_v<Plain, BindingLimit> || std::is_same_v<Plain, DeviceLayout> ||
                       std::is_same_v<Plain, StatementLine>) {
    auto& [a, b, c, d] = whole;
    return std::tie(a, b, c, d);
  } else if constexpr (std::is_same_v<Plain, Scenario> || std::is_same_v<Plain, Table>) {
    auto& [a, b, c] = whole;
    return std::tie(a, b, c);
  } else {
    auto& [a, b] = whole;
    return std::tie(a, b);
  }
}

template <class T>
constexpr bool is_copied_as_bytes = std::is_arithmetic_v<T> || std::is_enum_v<T>;

class Packer {
 public:
  std::string bytes;

  template <class T>
  void put(const T& item) {
    if constexpr (is_copied_as_bytes<T>) {
      put_bytes(&item, sizeof item);
    } else {
      std::apply([&](const auto&... each) { (put(each), ...); }, members_of(item));
    }
  }

  template <class T>
  void put(const std::optional<T>& item) {
    put(item.has_value());
    if (item) put(*item);
  }

  template <class T>
  void put(std::span<const T> items) {
    put(items.size());
    if constexpr (is_copied_as_bytes<T>) {
      put_bytes(items.data(), items.size_bytes());
    } else {
      for (const T& item : items) put(item);
    }
  }

  template <class T>
  void put(const std::vector<T>& items) {
    put(std::span<const T>(items));
  }

  template <class T>
  void put(const Named<T>& items) {
    put(std::span<const typename Named<T>::Item>(items.begin(), items.end()));
  }

  void put(const std::string& text) { put(std::span<const char>(text)); }

  void put(const Timeline& time) {
    std::vector<Seconds> edges;
    for (int period = 0; period <= time.size(); ++period) edges.push_back(time.start(period));
    put(edges);
    put(time.zone().name());
    put(time.dated());
  }

  // A file is named only where it differs from that of the value before.
  void put(const Place& place) {
    put(place.line);
    put(place.file != file_);
    if (place.file == file_) return;
    file_ = place.file;
    put(file_ ? std::optional(*file_) : std::nullopt);
  }

  void put(const Value& value) {
    put(value.kind());
    put(value.place());
    if (value.is_map()) return put(value.entries());
    if (value.kind() == Value::Kind::numbers) return put(value.numbers());
    if (value.is_list()) {
      put(value.size());
      for (std::size_t i = 0; i < value.size(); ++i) put(value.item(i));
      return;
    }
    put(value.number());
    put(value.text());
  }

  void put(const Model& model) {
    put(model.document());
    put(model.folder());
    put(model.tables().size());
    for (const auto& table : model.tables()) put(table);
  }

 private:
  void put_bytes(const void* data, std::size_t size) {
    if (size > 0) bytes.append(static_cast<const char*>(data), size);
  }

  std::shared_ptr<const std::string> file_;
};

class Unpacker {
 public:
  explicit Unpacker(std::string_view bytes) : rest_(bytes) {}

  template <class T>
  T take() {
    T item{};
    get(item);
    return item;
  }

 private:
  template <class T>
  void get(T& item) {
    if constexpr (is_copied_as_bytes<T>) {
      get_bytes(&item, sizeof item);
    } else {
      std::apply([&](auto&... each) { (get(each), ...); }, members_of(item));
    }
  }

  template <class T>
  void get(std::optional<T>& item) {
    if (take<bool>()) get(item.emplace());
  }

  template <class T>
  void get(std::vector<T>& items) {
    items.resize(take_count());
    if constexpr (is_copied_as_bytes<T>) {
      get_bytes(items.data(), items.size() * sizeof(T));
    } else {
      for (T& item : items) get(item);
    }
  }

  template <class T>
  void get(Named<T>& items) {
    for (auto& [name, value] : take<std::vector<typename Named<T>::Item>>()) {
      items.set(std::move(name), std::move(value));
    }
  }

  void get(std::string& text) {
    text.resize(take_count());
    get_bytes(text.data(), text.size());
  }

  void get(Timeline& time) {
    auto edges = take<std::vector<Seconds>>();
    const auto name = take<std::string>();
    const auto zone = name.empty() ? Zone() : Zone::named(name);
    if (!zone) {
      throw InputError({}, "the result is in the time zone " + name + ", which is not known here",
                       "Install or update the package tzdata.");
    }
    time = Timeline(std::move(edges), *zone, take<bool>());
  }

  void get(Place& place) {
    get(place.line);
    if (take<bool>()) {
      const auto file = take<std::optional<std::string>>();
      file_ = file ? std::make_shared<const std::string>(*file) : nullptr;
    }
    place.file = file_;
  }

  void get(Value& value) {
    const auto kind = take<Value::Kind>();
    auto place = take<Place>();
    if (kind == Value::Kind::map) {
      value = Value::map();
      for (auto& [key, item] : take<std::vector<std::pair<std::string, Value>>>()) {
        value.add(std::move(key), std::move(item));
      }
    } else if (kind == Value::Kind::numbers) {
      value = take<std::vector<double>>();
    } else if (kind == Value::Kind::list) {
      value = Value::list(take<std::vector<Value>>());
    } else {
      value = take_scalar(kind);
    }
    value.at(std::move(place));
  }

  // A number keeps its spelling, so that `007` is still that name.
  Value take_scalar(Value::Kind kind) {
    const auto number = take<double>();
    auto text = take<std::string>();
    if (kind == Value::Kind::null) return {};
    if (kind == Value::Kind::text) return text;
    const Value plain = kind == Value::Kind::boolean ? Value(number != 0) : Value(number);
    return plain.text() == text ? plain : Value::parse_scalar(text);
  }

  void get(Model& model) {
    auto document = take<Value>();
    model = Model(std::move(document), take<std::string>());
    for (auto& [name, table] : take<std::vector<std::pair<std::string, Table>>>()) {
      model.add_table(std::move(name), std::move(table));
    }
  }

  std::size_t take_count() {
    const auto count = take<std::size_t>();
    require_bytes(count);
    return count;
  }

  void get_bytes(void* data, std::size_t size) {
    require_bytes(size);
    if (size > 0) std::memcpy(data, rest_.data(), size);
    rest_.remove_prefix(size);
  }

  void require_bytes(std::size_t size) const {
    if (size > rest_.size()) throw InputError({}, "the pickle is cut short", "Write it again.");
  }

  std::string_view rest_;
  std::shared_ptr<const std::string> file_;
};

}  // namespace

template <class T>
std::string pack(const T& object) {
  Packer packer;
  packer.put(pickle_format);
  packer.put(object);
  return std::move(packer.bytes);
}

template <class T>
T unpack(std::string_view bytes) {
  Unpacker unpacker(bytes);
  if (const auto format = unpacker.take<std::uint32_t>(); format != pickle_format) {
    throw InputError({},
                     "the pickle has format " + std::to_string(format) +
                         ", but this version of netwatt reads format " +
                         std::to_string(pickle_format),
                     "Open it with the version that wrote it, and call save() there.");
  }
  return unpacker.take<T>();
}

template std::string pack(const Table&);
template std::string pack(const Model&);
template std::string pack(const Result&);
template Table unpack(std::string_view);
template Model unpack(std::string_view);
template Result unpack(std::string_view);

}  // namespace netwatt::python
