#pragma once

#include <span>
#include <vector>

#include "analysis/cost_book.hpp"
#include "analysis/outages.hpp"
#include "formulation/assembly.hpp"
#include "program/solution.hpp"

namespace netwatt {

/// What happens in the periods from `first` up to `end`, in one course of events.
struct Schedule {
  /// Sets everything to zero.
  void reset(const System& system, int first_period, int end_period);
  /// Takes one window's periods from a solution, and adds its costs.
  void read(const Assembly& assembly, int window, const Solution& solution);
  /// Adds money, already discounted, to a device's cost and to its line of the statement.
  void add_cost(const System& system, int device, int period, const char* component, double money);

  int length() const { return end - first; }
  std::size_t slot(int index, int period) const {
    return static_cast<std::size_t>(index) * length() + (period - first);
  }
  /// One series, net or limit out of the arrays below.
  std::span<const double> row(const std::vector<double>& values, int index) const {
    return std::span(values).subspan(slot(index, first), length());
  }
  double cost() const;

  int first = 0;
  int end = 0;
  std::vector<double> series;       ///< The system's terminals, then its reports.
  std::vector<double> price;        ///< By net.
  std::vector<double> limit_price;  ///< By limit; one per horizon is in each window's last period.
  std::vector<double> device_cost;
  std::vector<OutageEffect> outages;  ///< Those that bind.
  std::vector<double> sizes;          ///< Empty if the plan has decided none.
  std::vector<double> size_limit_price;
  CostBook book;  ///< The same costs, by month and component.
};

/// The states after a window. Reuses the memory of `states`.
void read_states(const Assembly& assembly, int window, std::span<const double> x, States& states);

}  // namespace netwatt
