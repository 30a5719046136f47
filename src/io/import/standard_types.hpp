#pragma once

#include <optional>
#include <string_view>

namespace netwatt {

/// In ohms per kilometre.
struct LineType {
  double resistance;
  double reactance;
};

struct TransformerType {
  double size;         ///< MVA
  double impedance;    ///< Short-circuit voltage, in percent.
  double resistance;   ///< Its real part.
  double phase_shift;  ///< Degrees.
  double tap_step;     ///< Percent.
  double neutral_tap = 0;
};

/// The equipment that PyPSA knows by name and leaves out of the folders that it writes.
std::optional<LineType> standard_line_type(std::string_view name);
std::optional<TransformerType> standard_transformer_type(std::string_view name);

}  // namespace netwatt
