#include "base/size.hpp"

#include <fmt/format.h>

#include "base/text.hpp"

namespace netwatt {

Series scaled(Series series, double factor) {
  for (double* part : {&series.offset, &series.scale, &series.floor, &series.ceiling}) {
    *part = factor == 0 ? 0 : *part * factor;
  }
  series.size = nullptr;
  return series;
}

Series at_chosen_size(const Series& series, const double* sizes) {
  return scaled(series, sizes[series.size->size->index]);
}

double end_of_range(const SizeUse& use, double per_unit, bool greatest) {
  return per_unit == 0 ? 0
                       : per_unit * ((per_unit > 0) == greatest ? use.size->max : use.size->min);
}

void refuse_as_number(const SizeUse& use) {
  throw InputError(
      use.place,
      fmt::format("{}: {} cannot be a size, as the device needs it as a number before it is "
                  "solved, and not only as a limit",
                  use.owner, use.parameter),
      fmt::format("Give it a number, or try the values of the size one by one, as in --set "
                  "fixed_sizes.{}=10.",
                  use.size->name));
}

}  // namespace netwatt
