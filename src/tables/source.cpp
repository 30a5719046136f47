#include "tables/source.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "tables/sheet/words.hpp"

namespace netwatt {

ColumnNames::ColumnNames(std::vector<std::string> headers, std::vector<std::string> details)
    : headers_(std::move(headers)), details_(std::move(details)) {
  exact_.reserve(size());
  for (std::size_t column = 0; column < size(); ++column) enter(exact_, headers_[column], column);
}

std::string ColumnNames::title(std::size_t column) const {
  if (details_.empty() || details_[column].empty()) return headers_[column];
  return headers_[column] + ' ' + details_[column];
}

std::optional<std::size_t> ColumnNames::find(std::string_view name, const Place& place) const {
  const auto look_up = [](const Index& index, const std::string& key) {
    const auto found = index.find(key);
    return found == index.end() ? nullptr : &found->second;
  };
  const Match* match = look_up(exact_, std::string(name));
  if (match == nullptr) {
    std::call_once(loosely_indexed_, [this] { index_loosely(); });
    match = look_up(loose_, loose_form(name));
  }
  if (match == nullptr) match = look_up(unitless_, loose_form(name));
  if (match == nullptr) return std::nullopt;
  if (match->rival) {
    throw InputError(place,
                     fmt::format("{} fits both column {} and column {}", quote(name),
                                 match->column + 1, *match->rival + 1),
                     fmt::format("Name one by its position, as in columns: {{NAME: {}}}, or give "
                                 "the columns different headers.",
                                 match->column + 1));
  }
  return match->column;
}

void ColumnNames::enter(Index& index, std::string name, std::size_t column) {
  if (name.empty()) return;
  Match& match = index.try_emplace(std::move(name), Match{column}).first->second;
  if (match.column != column && !match.rival) match.rival = column;
}

void ColumnNames::index_loosely() const {
  for (std::size_t column = 0; column < size(); ++column) {
    enter(loose_, loose_form(headers_[column]), column);
    const std::string plain = plain_form(headers_[column]);
    if (without_unit(plain) != plain) enter(unitless_, loose_form(without_unit(plain)), column);
    if (details_.empty()) continue;
    enter(loose_, loose_form(title(column)), column);
    enter(unitless_, loose_form(details_[column]), column);
  }
}

}  // namespace netwatt
