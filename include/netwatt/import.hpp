#pragma once

#include <string>
#include <vector>

#include "netwatt/export.hpp"
#include "netwatt/model.hpp"

namespace netwatt {

/// A model made from another program's files. What it could not have represented is an
/// `InputError`.
struct Imported {
  Model model;
  /// Where the model's results must be read differently from that program's.
  std::vector<std::string> warnings;
};

/// How a branch's flow follows from the difference in voltage angle.
enum class DcModel {
  matpower,     ///< (difference − shift) / (x × tap)
  powermodels,  ///< difference × x / (r² + x²), as in the optima that PGLib publishes
};

/// One hour of DC optimal power flow, from a MATPOWER case file.
NETWATT_API Imported import_matpower(const std::string& path, DcModel dc_model = DcModel::matpower);
/// A network that PyPSA exported, as a folder of CSV files or as a netCDF file.
NETWATT_API Imported import_pypsa(const std::string& folder);

}  // namespace netwatt
