#pragma once

#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "netwatt/parameters.hpp"
#include "netwatt/series.hpp"
#include "tables/data_set.hpp"

namespace netwatt {

struct Units;

/// One input of the model, with a value for every period.
struct Column {
  enum class Source {
    table,      ///< `id` in the data set.
    list,       ///< `written`.
    tariff,     ///< `written`.
    scenarios,  ///< `parts` has one series for each scenario.
    interval,   ///< `parts` has the nominal, low and high series.
    random,     ///< `name` is an entry of `random` and one of its columns.
    ones,       ///< 1 in every period, for a constant multiple of a size.
  };

  Source source = Source::table;
  std::string name;  ///< "table.column", or the parameter where it was written.
  Value written;
  ColumnId id;
  std::vector<Series> parts;
  Bounding bounding = Bounding::nothing;  ///< Of a tariff.

  /// The truth; the first scenario; the nominal value. `load` leaves it alone if a method has
  /// already filled it, as it must for a random column.
  std::vector<double> values;
  /// The values of `parts`. A method may put other courses here, such as the extremes of a random
  /// column, to have them checked and counted in `range`.
  std::vector<std::vector<double>> alternatives;
  /// Of a bound that may change within a period; see `TariffValues`.
  std::optional<double> at_start;
  std::vector<double> before_end;
  std::vector<double> means;  ///< Of a table whose strictest rows are in `values`.
  /// Set by a method that copes with NaN where the table has no value.
  bool may_have_gaps = false;
  /// Plans see forecasts of it, so devices must not learn its range from `values`.
  bool is_forecast = false;
  /// A device reads it outside the window that it writes.
  bool read_across_periods = false;
  /// What the rules of the parameters that use it allow, so that forecasts can be clipped.
  double lowest_allowed = -unlimited;
  double highest_allowed = unlimited;
};

struct LoadOptions {
  /// Whether a list may hold values beyond the last period, for plans that look ahead.
  bool lists_may_run_on = false;
  /// Whether the method decides sizes. Otherwise they must be fixed.
  bool may_size = false;
};

/// The inputs that a model's series refer to.
class Columns {
 public:
  Columns() = default;
  /// `random` is that section of the model.
  Columns(const DataSet& data, Value random, std::vector<std::string> scenario_names);

  /// Reads any form of a series. `owner` names the device or section in messages.
  Series bind(const Value& value, const Parameter& parameter, const std::string& owner);
  /// Likewise, times `factor`. It is the product that must obey the parameter's rule.
  Series bind_multiple(const Value& value, double factor, const Parameter& parameter,
                       const std::string& owner);
  /// The same values, in a series that does not count as constant.
  Series with_column(const Series& series);

  int size() const { return static_cast<int>(columns_.size()); }
  Column& operator[](int index) { return columns_[index]; }
  const Column& operator[](int index) const { return columns_[index]; }
  auto begin() const { return columns_.begin(); }
  auto end() const { return columns_.end(); }

  /// What the tables and lists in use can supply.
  std::vector<Coverage> coverage() const;
  /// Fills the columns, and checks each value against the rules of the parameters that use it.
  void load(const Timeline& time, const LoadOptions& options);
  /// Before `load`: warns of columns whose headers state other units than they are used in.
  void doubt_units(const Units& units, std::vector<std::string>& warnings) const;
  /// Before `load`: gives a bound whose table is finer than the periods the strictest row of each,
  /// and warns of the bounds that are averaged instead.
  void keep_bounds(const Timeline& time, std::vector<std::string>& warnings);

  /// After `load`: the inputs of one scenario.
  Inputs inputs(int scenario = 0) const;
  Values values(const Series& series, int scenario = 0) const;
  std::vector<Values> courses(const Series& series) const {
    std::vector<Values> all{values(series)};
    for (int s = 1; s < std::ssize(scenario_names_); ++s) all.push_back(values(series, s));
    return all;
  }
  /// After `load`: the least and greatest value that a series takes, gaps aside.
  std::pair<double, double> range(const Series& series) const;
  /// After `load`: a state's bound at the start of period 0, which only a clock tariff states.
  std::optional<double> at_start(const Series& bound) const;
  /// After `load`: where a state's bound changes in `period` or at its end, keeps only the one
  /// that holds just before the end.
  void defer_change(const Series& series, int scenario, int period);

 private:
  struct Use {
    Series series;
    Parameter parameter;
    std::string owner;
    Place place;
  };

  Series read(const Value& value, const std::string& subject, Bounding bounding, bool nested);
  Series read_reference(const Value& value, const std::string& subject);
  Series read_scaled(const Value& value, const std::string& subject);
  Series read_scenarios(const Value& value, const std::string& subject, Bounding bounding);
  Series read_interval(const Value& value, const std::string& subject, Bounding bounding);
  Series add_written(Column::Source source, const Value& value, const void* identity,
                     const std::string& subject, Bounding bounding);
  Series add(Column column);
  const double* course(int column, int scenario) const;
  void fill(Column& column, const Timeline& time, const LoadOptions& options);
  void fill_from_parts(Column& column, const Timeline& time);
  void check(const Use& use, const Timeline& time);

  const DataSet* data_ = nullptr;
  Value random_;
  std::vector<std::string> scenario_names_;
  std::vector<Column> columns_;
  std::vector<Use> uses_;
  int ones_ = -1;
  std::unordered_map<std::string, int> by_reference_;
  std::map<ColumnId, int> by_id_;
  // The copies of a group share their lists and tariffs.
  std::map<std::pair<const void*, Bounding>, int> by_identity_;
};

}  // namespace netwatt
