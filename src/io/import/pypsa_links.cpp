// A link takes p from bus0 and gives each of its other buses an efficiency times p. One device
// carries p with its limits and costs. Each bus that this device does not reach gets a free
// generator, which a limit holds in proportion to it.

#include "base/scanner.hpp"
#include "io/import/pypsa_network.hpp"
#include "netwatt/expression.hpp"

namespace netwatt {
namespace {

// The bus at `port` gets `rate` × p, where the leading device consumes `intake` × p.
void serve_port(PypsaNetwork& network, const Component& link, const std::string& port, double rate,
                double intake) {
  if (rate == 0) return;
  const std::string leader = network.device_name(link);
  add_follower(network.draft, leader + ' ' + port, network.bus(link, port.c_str()).name(), leader,
               rate / intake, link.place());
}

// Serves bus0 and bus1, and returns what the leading device consumes for each unit of p.
double add_first_ports(PypsaNetwork& network, const Component& link) {
  const ControlledLink plain{network.bus(link, "bus0").name(),
                             network.bus(link, "bus1").name(),
                             dispatch_limits(link),
                             link.series("efficiency", 1),
                             link.series("marginal_cost", 0),
                             link.series("marginal_cost_quadratic", 0)};
  if (!ties_snapshots(link) &&
      add_link(network.draft, network.device_name(link), plain, link.place())) {
    return 1;
  }
  if (!plain.efficiency.is_constant()) {
    link.refuse(
        "a series for efficiency that reaches 0, or goes with a least flow, a quadratic cost, "
        "ramps or commitment,",
        "Give it one value, or put the series on a second link behind this one.");
  }
  const double efficiency = plain.efficiency[0];
  if (efficiency == 0) {
    add_dispatch(network, link, "bus0", -1);
    return 1;
  }
  add_dispatch(network, link, "bus1", efficiency);
  serve_port(network, link, "bus0", -1, -efficiency);
  return -efficiency;
}

}  // namespace

void add_link(PypsaNetwork& network, const Component& link) {
  link.expect("delay", 0);
  const double intake = add_first_ports(network, link);
  for (const std::string& port : network.links.file().header()) {
    const bool is_further =
        port.starts_with("bus") && is_digit(port.back()) && port != "bus0" && port != "bus1";
    if (!is_further || link.text(port).empty()) continue;
    const std::string number = port.substr(3);
    link.expect("delay" + number, 0);
    serve_port(network, link, port, link.number("efficiency" + number, 1), intake);
  }
}

}  // namespace netwatt
