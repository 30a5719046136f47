#pragma once
#include <cstdlib>
namespace netwatt {
inline double tuned(const char* name, double value) {
  const char* text = std::getenv(name);
  return text ? std::atof(text) : value;
}
}  // namespace netwatt
