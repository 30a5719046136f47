#include "tables/formats/json_tree.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <istream>
#include <nlohmann/json.hpp>

#include "base/limits.hpp"
#include "base/text.hpp"
#include "tables/formats/table_writer.hpp"

namespace netwatt {
namespace {

std::string without_python_numbers(std::string_view text) {
  if (text.find("NaN") == std::string_view::npos && text.find("Infinity") == std::string_view::npos)
    return std::string(text);
  std::string plain;
  plain.reserve(text.size());
  bool is_quoted = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (!is_quoted && text.substr(at).starts_with("NaN")) {
      plain += "null";
      at += 2;
      continue;
    }
    if (!is_quoted &&
        (text.substr(at).starts_with("Infinity") || text.substr(at).starts_with("-Infinity"))) {
      plain += text[at] == '-' ? R"("-inf")" : R"("inf")";
      at = text.find('y', at);
      continue;
    }
    plain += text[at];
    if (text[at] == '"') is_quoted = !is_quoted;
    if (text[at] == '\\' && at + 1 < text.size()) plain += text[++at];
  }
  return plain;
}

// Tells how far the parser has read, which the parser does not.
class TextBuffer final : public std::streambuf {
 public:
  explicit TextBuffer(std::string text) : text_(std::move(text)) {
    setg(text_.data(), text_.data(), text_.data() + text_.size());
  }

  bool has_more() const {
    return std::any_of(gptr(), egptr(), [](char c) { return c != ' ' && c != '\t' && c != '\n'; });
  }
  // Of the last character but one, since the parser finds the end of a number by reading past it.
  int line() {
    for (; counted_ + 1 < gptr() - eback(); ++counted_) line_ += eback()[counted_] == '\n' ? 1 : 0;
    return line_;
  }
  std::string_view surroundings() const {
    const std::string_view text = text_;
    return text.substr(static_cast<std::size_t>(std::max<std::ptrdiff_t>(gptr() - eback() - 20, 0)),
                       30);
  }

 private:
  std::string text_;
  std::ptrdiff_t counted_ = 0;
  int line_ = 1;
};

class JsonTreeBuilder final : public nlohmann::json_sax<nlohmann::json> {
 public:
  JsonTreeBuilder(std::string_view text, Place file)
      : buffer_(without_python_numbers(text)), file_(std::move(file)) {}

  JsonNode build() {
    JsonNode all{.kind = JsonNode::Kind::list, .line = 1};
    open_ = {&all};
    std::istream stream(&buffer_);
    while (buffer_.has_more()) {
      nlohmann::json::sax_parse(stream, this, nlohmann::json::input_format_t::json, false);
    }
    open_.clear();
    return all.children.size() == 1 ? std::move(all.children[0]) : std::move(all);
  }

  bool null() override { return add(JsonNode::Kind::null); }
  bool boolean(bool value) override { return add(JsonNode::Kind::text, value ? "true" : "false"); }
  bool number_integer(number_integer_t value) override {
    return add(JsonNode::Kind::number, std::to_string(value));
  }
  bool number_unsigned(number_unsigned_t value) override {
    return add(JsonNode::Kind::number, std::to_string(value));
  }
  bool number_float(number_float_t value, const string_t& /*text*/) override {
    return add(JsonNode::Kind::number, cell_of_number(value));
  }
  bool string(string_t& value) override { return add(JsonNode::Kind::text, value); }
  bool binary(binary_t& /*bytes*/) override { return null(); }
  bool key(string_t& name) override {
    key_ = name;
    return true;
  }
  bool start_object(std::size_t /*size*/) override { return open(JsonNode::Kind::map); }
  bool start_array(std::size_t /*size*/) override { return open(JsonNode::Kind::list); }
  bool end_object() override { return end_array(); }
  bool end_array() override {
    open_.pop_back();
    return true;
  }
  bool parse_error(std::size_t /*position*/, const std::string& token,
                   const nlohmann::json::exception& /*error*/) override {
    throw InputError(place(), "this is not valid JSON near " + quote(buffer_.surroundings()),
                     token.ends_with('\'')
                         ? "JSON has double quotes. In Home Assistant, use the filter to_json."
                         : "Correct it, or download the file again.");
  }

 private:
  Place place() { return {file_.file, buffer_.line()}; }

  bool add(JsonNode::Kind kind, std::string text = {}) {
    if (++count_ > limits::yaml_nodes) {
      throw InputError(
          place(), fmt::format("the file has more than the limit of {} values", limits::yaml_nodes),
          "Split it, or convert it to CSV.");
    }
    open_.back()->children.push_back(
        {kind, buffer_.line(), std::exchange(key_, {}), std::move(text)});
    return true;
  }

  bool open(JsonNode::Kind kind) {
    if (open_.size() > limits::nesting) {
      throw InputError(
          place(),
          fmt::format("lists and maps are nested deeper than the limit of {}", limits::nesting),
          "Check that this is the right file.");
    }
    add(kind);
    open_.push_back(&open_.back()->children.back());
    return true;
  }

  TextBuffer buffer_;
  Place file_;
  std::vector<JsonNode*> open_;
  std::string key_;
  std::size_t count_ = 0;
};

}  // namespace

const JsonNode* JsonNode::find(std::string_view name) const {
  const auto found = std::ranges::find(children, name, &JsonNode::key);
  return found == children.end() ? nullptr : &*found;
}

JsonNode parse_json_tree(std::string_view text, const Place& file) {
  return JsonTreeBuilder(text, file).build();
}

}  // namespace netwatt
