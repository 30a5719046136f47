#include "netwatt/expression.hpp"

#include <algorithm>

namespace netwatt {

// Terms are kept in the order of their variables.
void Expression::merge(Term term) {
  const auto comes_before = [](const Term& a, const Term& b) { return a.variable < b.variable; };
  if (many_.empty()) {
    Term* end = few_.data() + size_;
    Term* place = std::lower_bound(few_.data(), end, term, comes_before);
    if (place != end && place->variable == term.variable) {
      place->coefficient += term.coefficient;
      return;
    }
    if (size_ < few_.size()) {
      std::copy_backward(place, end, end + 1);
      *place = term;
      ++size_;
      return;
    }
    many_.assign(few_.begin(), few_.end());
  }
  const auto place = std::lower_bound(many_.begin(), many_.end(), term, comes_before);
  if (place != many_.end() && place->variable == term.variable) {
    place->coefficient += term.coefficient;
  } else {
    many_.insert(place, term);
  }
}

}  // namespace netwatt
