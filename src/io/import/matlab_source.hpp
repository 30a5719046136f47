#pragma once

#include <string_view>

#include "base/scanner.hpp"
#include "netwatt/error.hpp"

namespace netwatt {

/// A position in MATLAB code, with its line. A copy marks a place to return to.
class MatlabSource : public Scanner {
 public:
  explicit MatlabSource(std::string_view text) : Scanner(text), statement_(text) {}

  int line() const { return line_; }
  /// Messages quote from here.
  void mark_statement() { statement_ = rest(); }
  std::string_view statement() const { return statement_.substr(0, statement_.find('\n')); }

  /// With its fields, as in `mpc.bus`. Empty if no name begins here.
  std::string_view take_name();
  std::string_view take_line();
  bool skip_line_end();
  bool skip_end_of_statement() { return skip(';') || skip(',') || skip_line_end(); }
  /// Blanks, comments and continued lines, but not the end of a line. True if there were any.
  bool skip_space();
  /// False if no string begins here, or if its line ends before it does.
  bool skip_string();
  /// Up to the end of the statement, whatever it means.
  void skip_statement();

 private:
  int line_ = 1;
  std::string_view statement_;
};

}  // namespace netwatt
