#pragma once

#include <exception>
#include <functional>

#include "base/deadline.hpp"
#include "program/program.hpp"
#include "program/solution.hpp"
#include "solver/highs/highs_library.hpp"

namespace netwatt {

/// One HiGHS solver object: silent, on the calling thread alone, and so repeatable.
class HighsInstance {
 public:
  HighsInstance();
  HighsInstance(const HighsInstance&) = delete;
  HighsInstance& operator=(const HighsInstance&) = delete;
  ~HighsInstance() { library_.destroy(handle_); }

  /// Calls a function of the C interface on this object.
  template <class Function, class... Arguments>
  auto call(Function HighsLibrary::*function, Arguments... arguments) const {
    return (library_.*function)(handle_, arguments...);
  }

  void set(const char* option, bool value);
  void set(const char* option, int value);
  void set(const char* option, double value);
  void set(const char* option, const char* value);
  int count(const char* info) const;
  double number(const char* info) const;

  /// False if HiGHS refuses the program, as it does with numbers beyond 1e15.
  bool load(const Program& program, bool with_integers);
  /// `unbounded` is only what HiGHS suspects: the program may be infeasible instead.
  Outcome run(const Deadline& deadline,
              const std::function<void(double, double)>& on_progress = {});
  /// Fills all but the outcome and the bound.
  void read(Solution& solution) const;

 private:
  bool should_stop(int event, const HighsCallbackDataOut& state) noexcept;

  const HighsLibrary& library_;
  void* handle_;
  // Those of the run in progress.
  const Deadline* deadline_ = nullptr;
  const std::function<void(double, double)>* on_progress_ = nullptr;
  std::exception_ptr thrown_;  // By `on_progress_`, and held back until HiGHS has returned.
};

}  // namespace netwatt
