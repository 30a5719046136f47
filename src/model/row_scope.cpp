#include "model/row_scope.hpp"

#include <cctype>

#include "base/text.hpp"

namespace netwatt {
namespace {

bool continues_name(char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0; }

}  // namespace

std::optional<Value> RowScope::filled(const Value& value) const {
  if (value.is_text()) return filled_text(value.text(), value.place());
  std::optional<Value> result;
  if (value.kind() == Value::Kind::list) {
    std::vector<Value> items;
    bool changed = false;
    for (std::size_t i = 0; i < value.size(); ++i) {
      const auto item = filled(value.item(i));
      changed = changed || item;
      items.push_back(item.value_or(value.item(i)));
    }
    if (changed) result = Value::list(std::move(items)).at(value.place());
  }
  for (const Entry& entry : value.entries()) {
    if (auto replacement = filled(entry.value)) {
      if (!result) result = value;
      result->set(entry.key, std::move(*replacement));
    }
  }
  return result;
}

std::optional<Value> RowScope::filled_text(const std::string& text, const Place& place) const {
  if (text.find('$') == std::string::npos) return std::nullopt;
  std::string result;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '$') {
      result += text[i];
      continue;
    }
    const Match found = match(std::string_view(text).substr(i + 1), place);
    if (found.cell->is_null()) {
      throw InputError(found.cell->place(),
                       "the cell for " + quote(text.substr(i, found.length + 1)) + " is empty",
                       "Give every row a value.");
    }
    if (found.length + 1 == text.size()) return *found.cell;
    result += found.cell->text();
    i += found.length;
  }
  return Value(std::move(result)).at(place);
}

// The longest column name that stands here as a whole word; the innermost table wins a draw.
RowScope::Match RowScope::match(std::string_view after_dollar, const Place& place) const {
  const std::size_t closing = after_dollar.find('}');
  const bool braced = after_dollar.starts_with('{') && closing != std::string_view::npos;
  const std::string_view text = braced ? after_dollar.substr(1, closing - 1) : after_dollar;
  Match best;
  for (const RowScope* scope = this; scope != nullptr; scope = scope->outer_) {
    const auto& header = scope->records_.header;
    for (std::size_t c = 0; c < header.size(); ++c) {
      const std::size_t length = header[c].size();
      if (length <= best.length || !equal_ignoring_case(text.substr(0, length), header[c]))
        continue;
      if (length < text.size() && (braced || continues_name(text[length]))) continue;
      best = {&scope->records_.cell(scope->row_, c), length};
    }
  }
  for (const RowScope* scope = this; scope != nullptr && best.cell == nullptr;
       scope = scope->outer_) {
    if (const auto column = scope->records_.column(text, place)) {  // Such as "Base load (kW)".
      best = {&scope->records_.cell(scope->row_, *column), text.size()};
    }
  }
  if (best.cell == nullptr) {
    throw InputError(place, "the for_each table has no column " + quote(text),
                     suggest(text, records_.header));
  }
  if (braced) best.length += 2;
  return best;
}

}  // namespace netwatt
