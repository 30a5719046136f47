#pragma once

#include <interfaces/highs_c_api.h>

namespace netwatt {

// Each Highs_NAME of the C interface that is used.
#define NETWATT_HIGHS_FUNCTIONS(X) \
  X(addRows)                       \
  X(changeCoeff)                   \
  X(changeColBounds)               \
  X(changeColCost)                 \
  X(changeRowBounds)               \
  X(clearSolver)                   \
  X(create)                        \
  X(deleteRowsBySet)               \
  X(destroy)                       \
  X(getCallbackDataOutItem)        \
  X(getDoubleInfoValue)            \
  X(getIntInfoValue)               \
  X(getModelStatus)                \
  X(getNumCol)                     \
  X(getNumRow)                     \
  X(getObjectiveValue)             \
  X(getSizeofHighsInt)             \
  X(getSolution)                   \
  X(passModel)                     \
  X(readModel)                     \
  X(run)                           \
  X(setBoolOptionValue)            \
  X(setCallback)                   \
  X(setDoubleOptionValue)          \
  X(setIntOptionValue)             \
  X(setSolution)                   \
  X(setStringOptionValue)          \
  X(startCallback)                 \
  X(zeroAllClocks)

struct HighsLibrary {
// NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is a member's name.
#define NETWATT_DECLARE(name) decltype(&Highs_##name) name = nullptr;
  NETWATT_HIGHS_FUNCTIONS(NETWATT_DECLARE)
#undef NETWATT_DECLARE
};

/// Loads HiGHS on the first call, so that runs without it start sooner. It is taken from the
/// environment variable NETWATT_HIGHS_LIBRARY if that is set; otherwise it is looked for beside
/// this code, in ../lib/netwatt from there, where the build found it, and on the system's path.
/// Throws `std::runtime_error` if there is none.
const HighsLibrary& highs_library();

}  // namespace netwatt
