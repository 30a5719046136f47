// A link takes p from bus0 and gives each of its other buses an efficiency times p. That is a
// converter, whose further buses are its outputs; a plain link without losses is a line.

#include <cmath>

#include "base/scanner.hpp"
#include "io/import/pypsa_network.hpp"
#include "netwatt/expression.hpp"

namespace netwatt {
namespace {

// What a bus gets for each unit of p.
struct LinkPort {
  std::string bus;
  Varying share;
};

// bus0 and bus1 come first. Ports at one bus are added up, as a device joins each net once.
std::vector<LinkPort> ports_of_link(const PypsaNetwork& network, const Component& link) {
  link.expect("delay", 0);
  std::vector<LinkPort> ports{{network.bus(link, "bus0").name(), -1},
                              {network.bus(link, "bus1").name(), link.series("efficiency", 1)}};
  for (const std::string& port : network.links.file().header()) {
    const bool is_further =
        port.starts_with("bus") && is_digit(port.back()) && port != "bus0" && port != "bus1";
    if (!is_further || link.text(port).empty()) continue;
    const std::string number = port.substr(3);
    link.expect("delay" + number, 0);
    const LinkPort further{network.bus(link, port.c_str()).name(),
                           link.series("efficiency" + number, 1)};
    const auto same = std::ranges::find(ports, further.bus, &LinkPort::bus);
    if (same != ports.end()) {
      same->share = same->share.combine(further.share, std::plus());
    } else if (!further.share.is(0)) {
      ports.push_back(further);
    }
  }
  return ports;
}

const char* key_for_share(const Varying& share) {
  return share.lowest() <= 0 ? "share" : share.highest() > 1 ? "cop" : "efficiency";
}

}  // namespace

void add_link(PypsaNetwork& network, const Component& link) {
  const std::vector<LinkPort> ports = ports_of_link(network, link);
  const std::string name = network.device_name(link);
  const ControlledLink plain{ports[0].bus,
                             ports[1].bus,
                             dispatch_limits(network, link),
                             ports[1].share,
                             link.series("marginal_cost", 0),
                             link.series("marginal_cost_quadratic", 0)};
  if (is_extendable(link)) hold_set_point(network, link, -ports[0].share[0]);
  if (ports.size() == 2 && ports[0].share.is(-1) && !ties_snapshots(link) &&
      add_link(network.draft, name, plain, link.place())) {
    return;
  }
  const double intake = -ports[0].share[0];
  if (!ports[0].share.is_constant() || intake <= 0) {
    link.refuse("a further port at bus0 whose efficiency is a series, or at least 1,",
                "Give that port a bus of its own.");
  }

  DeviceDraft device(network.draft, name, "converter", link.place());
  device.set("from", ports[0].bus).set("to", ports[1].bus);
  const Varying share = ports[1].share * (1 / intake);
  device.set(key_for_share(share), share, 1);
  Value outputs = Value::map();
  for (const auto& [bus, given] : std::span(ports).subspan(2)) {
    const Varying scaled = given * (1 / intake);
    outputs.add(bus, scaled.is_constant() ? Value(scaled[0])
                                          : Value(network.draft.add_column(
                                                "converter_outputs", name + ' ' + bus, scaled)));
  }
  if (outputs.size() > 0) device.set("outputs", std::move(outputs));
  const Envelope flow = plain.flow.scaled(intake);
  if (link.number("committable", 0) != 0) {
    device.set_limit("power_min", flow.low, std::nan(""), flow.low.is(0) ? "" : flow.size);
  } else if (!flow.low.is(0)) {
    device.set_limit("power_floor", flow.low, 0, flow.size);
  }
  device.set_limit("power_max", flow.high, unlimited, flow.size);
  finish_dispatch(network, link, device, intake);
}

}  // namespace netwatt
