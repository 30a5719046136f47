// Lines and transformers.

#include <cmath>

#include "base/text.hpp"
#include "io/import/pypsa_network.hpp"
#include "io/import/standard_types.hpp"
#include "netwatt/expression.hpp"

namespace netwatt {
namespace {

[[noreturn]] void refuse_unknown_type(const Component& branch) {
  branch.refuse("the unknown type " + quote(branch.text("type")),
                "Call n.calculate_dependent_values(), empty the column type, and export again.");
}

LineType line_type_of(const PypsaNetwork& network, const Component& line) {
  if (const auto own = network.line_types.find(line.text("type"))) {
    return {own->number("r_per_length", 0), own->number("x_per_length", 0)};
  }
  if (const auto standard = standard_line_type(line.text("type"))) return *standard;
  refuse_unknown_type(line);
}

TransformerType transformer_type_of(const PypsaNetwork& network, const Component& transformer) {
  if (const auto own = network.transformer_types.find(transformer.text("type"))) {
    return {own->number("s_nom", 0),    own->number("vsc", 0),
            own->number("vscr", 0),     own->number("phase_shift", 0),
            own->number("tap_step", 0), own->number("tap_neutral", 0)};
  }
  if (const auto standard = standard_transformer_type(transformer.text("type"))) return *standard;
  refuse_unknown_type(transformer);
}

// A DC network's flows follow resistance as an AC network's follow reactance.
bool is_alternating(const Component& component) {
  return component.text("carrier").empty() || component.text("carrier") == "AC";
}

// In radians per MW.
struct Impedance {
  double resistance;
  double reactance;
};

void add_passive_branch(PypsaNetwork& network, const Component& branch, const Capacity& size,
                        const Impedance& impedance, const Varying& shift) {
  const Component from = network.bus(branch, "bus0");
  const Component to = network.bus(branch, "bus1");
  const double opposition = is_alternating(from) ? impedance.reactance : impedance.resistance;
  if (!std::isfinite(opposition))
    branch.refuse("an infinite impedance", "Give s_nom and the buses' v_nom values above 0.");
  if (is_alternating(from) != is_alternating(to)) {
    branch.refuse("a passive flow between an AC bus and another kind",
                  "Give both buses one carrier, or join them with a link.");
  }
  const Varying rating = branch.series("s_max_pu", 1);
  // PyPSA limits the angle of every transformer and AC line by its reactance, also between DC
  // buses.
  const bool has_angle = branch.kind() == "transformer" ||
                         is_alternating(branch.text("carrier").empty() ? from : branch);
  const double angle =
      has_angle ? branch.number("v_ang_max", unlimited) * radians_per_degree : unlimited;
  const Envelope within_angle = Envelope{-angle, angle}.as_flows(impedance.reactance, shift);
  DeviceDraft line(network.draft, network.device_name(branch), "line", branch.place());
  line.set("from", from.name()).set("to", to.name());
  line.set("reactance", opposition).set("phase_shift", shift, 0);
  const Envelope flow = size.times(rating * -1, rating);
  if (flow.size.empty()) return line.set_branch_limits(flow.high, within_angle).finish();
  line.set_flow_limits(flow).finish();
  bound_intake(network.draft, flow.size + " angle", flow.size, within_angle, branch.place());
}

}  // namespace

void add_line(PypsaNetwork& network, const Component& line) {
  Impedance ohms{line.number("r", 0), line.number("x", 0)};
  if (!line.text("type").empty()) {
    const LineType type = line_type_of(network, line);
    const double length = line.number("length", 0) / line.number("num_parallel", 1);
    ohms = {type.resistance * length, type.reactance * length};
  }
  const double base = std::pow(network.bus(line, "bus0").number("v_nom", 1), 2);
  add_passive_branch(network, line, network.capacity(line),
                     {ohms.resistance / base, ohms.reactance / base}, 0);
}

void add_transformer(PypsaNetwork& network, const Component& transformer) {
  if (transformer.number("phase_shift_max", 0) > transformer.number("phase_shift_min", 0)) {
    transformer.refuse("a phase shift that is chosen between phase_shift_min and phase_shift_max");
  }
  double size = transformer.number("s_nom", 0);
  Impedance per_unit{transformer.number("r", 0), transformer.number("x", 0)};
  double tap = transformer.number("tap_ratio", 1);
  Varying shift = transformer.series("phase_shift", 0);
  if (!transformer.text("type").empty()) {
    const TransformerType type = transformer_type_of(network, transformer);
    size = type.size;
    const double share = 0.01 / transformer.number("num_parallel", 1);
    per_unit = {share * type.resistance,
                share * std::sqrt(std::pow(type.impedance, 2) - std::pow(type.resistance, 2))};
    tap = 1 + (transformer.number("tap_position", 0) - type.neutral_tap) * type.tap_step / 100;
    if (shift.is_constant()) shift = type.phase_shift;
  }
  if (!shift.is(0) && !honours_phase_shift(network)) shift = 0;
  add_passive_branch(
      network, transformer,
      is_extendable(transformer) ? network.capacity(transformer) : Capacity{size, ""},
      {tap * per_unit.resistance / size, tap * per_unit.reactance / size},
      shift * radians_per_degree);
}

}  // namespace netwatt
