#pragma once

namespace netwatt {

/// A computed number without its noise: 90 for 89.9999999996. It moves by at most 2e-8 of its size
/// to reach four significant digits, or 2e-10 to reach seven; otherwise it is rounded to twelve.
/// It never moves by more than 0.001 to reach those, so a lamp beside gigawatts stays in the sum.
double tidy(double number);

/// `number`, rounded to so many significant digits, at most 15.
double to_digits(double number, int digits);

/// Zero if `sum` is what is left of terms that cancel, whose magnitudes add up to `size`; otherwise
/// `sum`. That is a solver's error of 1e-9 of `size` but at most 0.001, or the error of rounding.
double zero_if_cancelled(double sum, double size);

}  // namespace netwatt
