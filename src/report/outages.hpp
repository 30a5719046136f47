#pragma once

#include <string>
#include <vector>

#include "report/digest.hpp"

namespace netwatt::report {

/// An entry of `details.security.binding`.
struct BindingOutage {
  std::string outage;
  std::string line;
  int period;
  double overload;
  double saving;  ///< Of one more unit of the line's limit; with scenarios, in expectation.
};

std::vector<BindingOutage> binding_outages(const Result& result);

/// Adds what was checked, and a table of the outages that bind, if the model has security.
void add_security_findings(const Result& result, std::size_t most_rows, Digest& digest);

}  // namespace netwatt::report
