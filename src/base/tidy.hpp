#pragma once

namespace netwatt {

/// A computed number without its noise: 90 for 89.9999999996. It moves by at most 2e-8 of its size
/// to reach four significant digits, or 2e-10 to reach seven; otherwise it is rounded to twelve.
/// It never moves by more than 0.001 to reach those, so a lamp beside gigawatts stays in the sum.
double tidy(double number);

}  // namespace netwatt
