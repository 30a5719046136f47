#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "netwatt/result.hpp"

namespace netwatt {

/// What a sweep keeps of the result at one point.
struct SweepPoint {
  static SweepPoint of(const Result& result);

  /// For another rank. `read` takes one point off the front of `bytes`.
  void write(std::string& bytes) const;
  static SweepPoint read(std::string_view& bytes);

  Status status = Status::failed;
  bool has_bad_input = false;
  std::string message;
  Units units;
  Named<double> figures;
  std::vector<std::string> warnings;
};

}  // namespace netwatt
