#pragma once

#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "support/scratch_folder.hpp"
#include "tables/data_set.hpp"
#include "tables/time_section.hpp"

namespace netwatt {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Pointwise;

/// The column `x` of a file `t.csv`, read as a model with that one series reads it.
struct Loaded {
  explicit Loaded(std::string_view content, Value options = Value::map(), const Value& time = {},
                  const std::string& column = "x") {
    const ScratchFolder folder;
    folder.write("t.csv", content);
    options.set("file", "t.csv");
    TimeSection section(time);
    const DataSet data({{"t", options}}, {}, folder.path(), section.zone());
    const ColumnId id = data.find("t." + column, {});
    periods = section.settle(std::vector{data.coverage(id)});
    values = data.align(id, periods, Gaps::refuse);
    warnings = data.warnings();
    warnings.insert(warnings.end(), section.warnings().begin(), section.warnings().end());
    if (const auto doubt = data.doubt_as_power(id)) warnings.push_back(*doubt);
    description = data.describe()["t"];
  }

  std::string start(int period = 0) const { return periods.zone().format(periods.start(period)); }

  Timeline periods;
  std::vector<double> values;
  std::vector<std::string> warnings;
  Value description;
};

/// A function for `IsRefusedWith`.
inline auto loading(const std::string& content, const Value& options = Value::map(),
                    const Value& time = {}, const std::string& column = "x") {
  return [=] { Loaded(content, options, time, column); };
}

inline const Value no_options = Value::map();
inline const Value in_berlin{{"zone", "Europe/Berlin"}};

}  // namespace netwatt
