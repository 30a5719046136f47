#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>

#include "tables/sheet/cells.hpp"

namespace netwatt {

/// The tables of a network, from a folder of CSV files or from a netCDF file.
class PypsaSource {
 public:
  /// Refuses what is no network of PyPSA's.
  static std::unique_ptr<PypsaSource> open(const std::filesystem::path& path);
  virtual ~PypsaSource() = default;

  /// A table as its CSV file holds it, by that file's name without ".csv", such as "generators" or
  /// "loads-p_set". One that is not there has no rows.
  virtual Cells table(const std::string& name) const = 0;
  /// Where the first piecewise attribute is, if there is one.
  virtual std::optional<Place> piecewise() const = 0;
};

}  // namespace netwatt
