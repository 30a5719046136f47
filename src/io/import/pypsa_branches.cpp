// Lines, transformers and links.

#include <fmt/format.h>

#include <cmath>

#include "base/scanner.hpp"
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
bool is_alternating(const Component& bus) {
  return bus.text("carrier").empty() || bus.text("carrier") == "AC";
}

void add_passive_branch(PypsaNetwork& network, const Component& branch, double size,
                        double reactance, const Varying& shift) {
  if (!std::isfinite(reactance))
    branch.refuse("an infinite impedance", "Give s_nom and the buses' v_nom values above 0.");
  const Component from = network.bus(branch, "bus0");
  const Varying rating = branch.series("s_max_pu", 1) * size;
  const double angle =
      is_alternating(from) ? branch.number("v_ang_max", unlimited) * radians_per_degree : unlimited;
  DeviceDraft line(network.draft, network.device_name(branch), "line", branch.place());
  line.set("from", from.name()).set("to", network.bus(branch, "bus1").name());
  line.set("reactance", reactance).set("phase_shift", shift, 0);
  line.set_flow_limits(
          Envelope{rating * -1, rating}.within(Envelope{-angle, angle}.as_flows(reactance, shift)))
      .finish();
}

}  // namespace

void add_line(PypsaNetwork& network, const Component& line) {
  const Component bus = network.bus(line, "bus0");
  double ohms = line.number(is_alternating(bus) ? "x" : "r", 0);
  if (!line.text("type").empty()) {
    const LineType type = line_type_of(network, line);
    ohms = (is_alternating(bus) ? type.reactance : type.resistance) * line.number("length", 0) /
           line.number("num_parallel", 1);
  }
  add_passive_branch(network, line, PypsaNetwork::size(line, "s_nom"),
                     ohms / std::pow(bus.number("v_nom", 1), 2), 0);
}

void add_transformer(PypsaNetwork& network, const Component& transformer) {
  if (transformer.number("phase_shift_max", 0) > transformer.number("phase_shift_min", 0)) {
    transformer.refuse("a phase shift that is chosen between phase_shift_min and phase_shift_max");
  }
  double size = PypsaNetwork::size(transformer, "s_nom");
  double per_unit =
      transformer.number(is_alternating(network.bus(transformer, "bus0")) ? "x" : "r", 0);
  double tap = transformer.number("tap_ratio", 1);
  Varying shift = transformer.series("phase_shift", 0);
  if (!transformer.text("type").empty()) {
    const TransformerType type = transformer_type_of(network, transformer);
    size = type.size;
    per_unit = std::sqrt(std::pow(type.impedance, 2) - std::pow(type.resistance, 2)) / 100 /
               transformer.number("num_parallel", 1);
    tap = 1 + (transformer.number("tap_position", 0) - type.neutral_tap) * type.tap_step / 100;
    if (shift.is_constant()) shift = type.phase_shift;
  }
  add_passive_branch(network, transformer, size, tap * per_unit / size, shift * radians_per_degree);
}

void add_link(PypsaNetwork& network, const Component& link) {
  const ControlledLink wanted{network.bus(link, "bus0").name(),
                              network.bus(link, "bus1").name(),
                              dispatch_limits(link),
                              link.series("efficiency", 1),
                              link.series("marginal_cost", 0),
                              link.series("marginal_cost_quadratic", 0)};
  link.expect("committable", 0);
  link.expect("delay", 0);
  link.expect("ramp_limit_up", std::nan(""));
  link.expect("ramp_limit_down", std::nan(""));
  for (const std::string& column : network.links.file().header()) {
    const bool is_port = column.starts_with("bus") && is_digit(column.back()) && column != "bus0" &&
                         column != "bus1";
    if (is_port && !link.text(column).empty()) link.refuse("a further bus, " + column + ',');
  }
  if (add_link(network.draft, network.device_name(link), wanted, link.place())) return;
  if (wanted.efficiency.highest() > 1 || wanted.efficiency.lowest() <= 0)
    link.refuse("an efficiency outside 0 to 1");
  if (wanted.flow.low.is(0))
    link.refuse("marginal_cost_quadratic with a loss or a negative marginal_cost");
  link.refuse("p_min_pu or p_set with a loss or a marginal_cost",
              "Use one link for each direction, with p_min_pu = 0.");
}

}  // namespace netwatt
