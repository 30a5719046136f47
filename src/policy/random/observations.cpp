#include "policy/random/observations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"

namespace netwatt {

bool has_observations(const Value& document) {
  const auto entries = document["random"].entries();
  return std::any_of(entries.begin(), entries.end(),
                     [](const Entry& entry) { return !entry.value["observed"].is_null(); });
}

ColumnId observed_column(const System& system, const RandomTable& table,
                         const std::string& column) {
  if (table.observed.is_null()) {
    throw InputError(
        table.place,
        fmt::format("random {} does not say where its real values are", quote(table.name)),
        fmt::format("Add observed: TABLE, a table under data with the column {}.", quote(column)));
  }
  return system.data->find(table.observed.text() + '.' + column, table.observed.place());
}

Observations::Observations(const System& system, const RandomProcess& process, Gaps gaps)
    : system_(system), process_(process) {
  for (const RandomTable& table : process.tables()) {
    for (const std::string& name : table.columns) {
      const Column& column = system.columns[process.columns()[columns_.size()]];
      Observed& observed = columns_.emplace_back(Observed{observed_column(system, table, name)});
      observed.values = system.data->align(observed.id, system.time, gaps);
      for (int t = 0; t < system.time.size(); ++t) {
        double& value = observed.values[t];
        observed.is_gap.push_back(std::isnan(value));
        if (std::isnan(value)) value = column.values[t];
        if (value >= column.lowest_allowed && value <= column.highest_allowed) continue;
        throw InputError(
            system.data->place(observed.id, system.time, t),
            fmt::format("{} is {} in {}, but the devices that use it allow {} to {}",
                        quote(system.data->name(observed.id)), value, system.time.describe(t),
                        column.lowest_allowed, column.highest_allowed),
            "Correct that value.");
      }
    }
  }
}

void Observations::reveal(Inputs& inputs) const {
  for (std::size_t k = 0; k < columns_.size(); ++k) {
    inputs.columns[process_.columns()[k]] = columns_[k].values.data();
  }
}

double Observations::value(int position, int period) const {
  const Observed& observed = columns_[position];
  if (!observed.is_gap[period]) return observed.values[period];
  throw InputError(
      system_.data->coverage(observed.id).place,
      fmt::format("{} has no value for {}, which the policy must see to decide",
                  quote(system_.data->name(observed.id)), system_.time.describe(period)),
      "Bring the data up to date, or give its table fill: hold.");
}

std::vector<double> Observations::values(int period) const {
  std::vector<double> all(columns_.size());
  for (int position = 0; position < std::ssize(all); ++position)
    all[position] = value(position, period);
  return all;
}

std::vector<double> Observations::history(int period) const {
  const std::vector<double>& first = process_.first_history();
  std::vector<double> all(first.size());
  for (const LaggedColumn& lagged : process_.lagged()) {
    for (int k = 0; k < lagged.lags; ++k) {
      all[lagged.first + k] =
          k <= period ? value(lagged.position, period - k) : first[lagged.first + k - period - 1];
    }
  }
  return all;
}

}  // namespace netwatt
