// PyPSA's optimisation has come to honour more attributes with time. A folder is read as the
// version that wrote it would solve it, and a warning names whatever later versions read otherwise.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/scanner.hpp"
#include "base/text.hpp"
#include "io/import/pypsa_network.hpp"

namespace netwatt {
namespace {

constexpr PypsaVersion first_stable{1, 0, 0};
constexpr PypsaVersion load_sign_since{1, 2, 2};  // And before the first stable one.
constexpr PypsaVersion static_set_points_since{1, 2, 3};
constexpr PypsaVersion phase_shift_since{1, 3, 0};
constexpr PypsaVersion angle_limit_since{1, 4, 0};
constexpr PypsaVersion first_unknown{1, 5, 0};

std::optional<PypsaVersion> parse_pypsa_version(std::string_view text) {
  Scanner scanner(trim(text));
  if (!is_digit(scanner.peek())) return std::nullopt;
  PypsaVersion version{};
  for (std::int64_t& part : version) {
    part = scanner.take_digits().value;
    if (!scanner.skip('.')) break;
  }
  return version;
}

void warn_of_no_effect(PypsaNetwork& network, const ComponentList& list, std::string_view column,
                       const PypsaVersion& since) {
  network.draft.warn(fmt::format(
      "{0}: {1} has no effect, as in the optimisation of PyPSA {2}, which wrote this folder. PyPSA "
      "{3} and later honour it; for their answer, set pypsa_version to {3} in network.csv.",
      list.file().file().text(), column, fmt::join(*network.version, "."), fmt::join(since, ".")));
}

void drop_before(const PypsaVersion& since, PypsaNetwork& network, ComponentList& list,
                 const char* column) {
  if (*network.version < since && list.file().drop(column)) {
    warn_of_no_effect(network, list, column, since);
  }
}

// From version 1 on, one series of set points made the static ones of that attribute count too.
void drop_static_set_point(PypsaNetwork& network, ComponentList& list, const char* column) {
  if (*network.version < first_stable || !list.has_series(column)) {
    drop_before(static_set_points_since, network, list, column);
  }
}

}  // namespace

void follow_version(PypsaNetwork& network, std::string_view written) {
  network.version = parse_pypsa_version(written);
  if (!network.version) return;
  if (*network.version >= first_unknown) {
    network.draft.warn(
        fmt::format("PyPSA {} wrote this folder. It is read as PyPSA 1.4 would, so attributes that "
                    "are newer than that have no effect.",
                    fmt::join(*network.version, ".")));
  }
  for (ComponentList* list :
       {&network.generators, &network.links, &network.storage_units, &network.stores}) {
    drop_static_set_point(network, *list, "p_set");
  }
  for (const char* column : {"state_of_charge_set", "p_dispatch_set", "p_store_set"}) {
    drop_static_set_point(network, network.storage_units, column);
  }
  drop_static_set_point(network, network.stores, "e_set");
  if (*network.version >= first_stable)
    drop_before(load_sign_since, network, network.loads, "sign");
  drop_before(angle_limit_since, network, network.lines, "v_ang_max");
  drop_before(angle_limit_since, network, network.transformers, "v_ang_max");
}

bool honours_phase_shift(PypsaNetwork& network) {
  if (!network.version || *network.version >= phase_shift_since) return true;
  warn_of_no_effect(network, network.transformers, "phase_shift", phase_shift_since);
  return false;
}

}  // namespace netwatt
