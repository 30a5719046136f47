#pragma once

namespace netwatt {

/// The z below which a standard normal variable falls with `probability`, in (0, 1).
double normal_quantile(double probability);

}  // namespace netwatt
