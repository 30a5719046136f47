#pragma once

#include <functional>
#include <string>
#include <vector>

#include "netwatt/model.hpp"
#include "netwatt/result.hpp"
#include "service/site/settings.hpp"
#include "service/site/units.hpp"
#include "service/sources/track.hpp"

namespace netwatt::service {

/// What a source feeds, as the model uses it.
struct Target {
  bool is_state = false;
  /// What readings are converted to. Of the kind `none` for a plain number.
  Unit unit;
  /// No device states a unit for it, so each kind of reading goes into the model's unit of that
  /// kind.
  bool takes_any_unit = false;
  std::optional<double> capacity;  ///< What 100% of a store's energy stands for.
  bool cannot_be_negative = false;
  std::vector<Row> from_file;  ///< The column's rows in the file that the source takes over from.
};

/// A model as the service sees it: its settings, and what follows from the rest of it.
struct Site {
  struct Source {
    SourceSettings settings;
    Target target;
  };
  /// A device that follows set-points.
  struct Controlled {
    std::string name;
    bool is_store = false;
    std::string net;
  };

  /// Throws `InputError` if the model or its `service` section is at fault.
  explicit Site(const Model& written, Secrets secrets = Secrets::read);

  /// The model's moment for the system's time. Without a zone it is the machine's wall clock.
  Seconds moment(Seconds unix_time) const;
  /// The model's unit for a kind of quantity; of the kind `none` if it has none.
  Unit own_unit(Unit::Kind kind) const;
  /// The model with `track_of` supplying each column that comes from a source.
  Model with_columns(const std::function<Track(const Source&)>& track_of) const;

  Model model;  ///< With its `service` section emptied, and without the files that sources replace.
  bool has_service_section;
  ServiceSettings settings;
  std::string name;
  Units units;
  Zone zone;
  Grid grid;
  bool has_short_step = false;  ///< If not, `grid` is only a stand-in.
  bool is_dated = false;
  std::optional<Seconds> start;    ///< If the model states it.
  std::optional<Seconds> end;      ///< Likewise.
  bool counts_from_start = false;  ///< It has lists or budgets, whose meaning depends on `start`.
  std::vector<Source> sources;
  std::vector<Controlled> controlled;
  std::map<std::string, Target> states;  ///< Those whose unit is known, by name.
  std::vector<std::string> files;        ///< Of the tables.
  std::vector<std::string> warnings;

 private:
  void find_grid();
};

/// "meter" and "load" from "meter.load".
std::pair<std::string, std::string> table_and_column(const std::string& name);

}  // namespace netwatt::service
