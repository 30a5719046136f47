#include "service/json.hpp"

#include <cmath>
#include <nlohmann/json.hpp>
#include <vector>

#include "base/json_writer.hpp"
#include "base/number_text.hpp"

namespace netwatt::service {
namespace {

// Receives the events of the parser. Returning false ends the parse.
class ValueCollector {
 public:
  bool null() { return put({}); }
  bool boolean(bool flag) { return put(flag); }
  bool number_integer(std::int64_t number) { return put(number); }
  bool number_unsigned(std::uint64_t number) { return put(number); }
  bool number_float(double number, const std::string& /*spelling*/) { return put(number); }
  bool string(std::string& text) { return put(text); }
  bool binary(nlohmann::json::binary_t& /*bytes*/) { return false; }
  bool start_object(std::size_t /*size*/) { return open(true); }
  bool start_array(std::size_t /*size*/) { return open(false); }
  bool key(std::string& name) {
    open_.back().key = name;
    return true;
  }
  bool end_object() { return close(); }
  bool end_array() { return close(); }
  bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                   const std::exception& /*error*/) {
    return false;
  }

  Value root;

 private:
  struct Container {
    bool is_map = false;
    std::string key;
    std::vector<Entry> entries;
    std::vector<Value> items;
  };

  bool open(bool is_map) {
    constexpr std::size_t deepest = 32;
    open_.push_back({.is_map = is_map});
    return open_.size() <= deepest;
  }

  bool close() {
    Container done = std::move(open_.back());
    open_.pop_back();
    return put(done.is_map ? Value::map(std::move(done.entries))
                           : Value::list(std::move(done.items)));
  }

  bool put(Value value) {
    if (open_.empty()) {
      root = std::move(value);
    } else if (open_.back().is_map) {
      open_.back().entries.emplace_back(open_.back().key, std::move(value));
    } else {
      open_.back().items.push_back(std::move(value));
    }
    return true;
  }

  std::vector<Container> open_;
};

void append_compact(std::string& out, const Value& value) {
  if (value.is_map() || value.is_list()) {
    out += value.is_map() ? '{' : '[';
    for (std::size_t i = 0; i < value.size(); ++i) {
      if (i > 0) out += ',';
      if (value.is_map()) {
        append_json_string(out, value.entries()[i].key);
        out += ':';
      }
      append_compact(out, value.is_map() ? value.entries()[i].value : value.item(i));
    }
    out += value.is_map() ? '}' : ']';
  } else if (value.is_text()) {
    append_json_string(out, value.text());
  } else if (value.is_boolean()) {
    out += value.number() != 0 ? "true" : "false";
  } else if (value.is_number() && std::isfinite(value.number())) {
    append_number(out, value.number());
  } else {
    out += "null";
  }
}

}  // namespace

std::optional<Value> parse_json(std::string_view text) {
  ValueCollector collector;
  if (!nlohmann::json::sax_parse(text, &collector)) return std::nullopt;
  return collector.root;
}

std::string compact_json(const Value& value) {
  std::string out;
  append_compact(out, value);
  return out;
}

}  // namespace netwatt::service
