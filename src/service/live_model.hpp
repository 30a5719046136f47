// The model that a plan or a replay is made on: the site's own, with the sources' tables.

#pragma once

#include <map>
#include <string>

#include "service/sources/feeds.hpp"

namespace netwatt::service {

/// From when on the past is held in memory.
Seconds remembered_from(const Site& site, Seconds now);

/// Whether a column that is pushed, and has no value yet, is given ones so that the rest can be
/// tried.
enum class StandIns : bool { none, allowed };

/// For a plan from `now`. `first_served` is where a model without dates starts.
Model model_for_plan(const Feeds& feeds, Seconds now, Seconds first_served,
                     StandIns stand_ins = StandIns::none);

/// With all the whole periods that the feeds hold.
Model model_for_replay(const Feeds& feeds, Seconds now);

/// The states that the sources have measured.
std::map<std::string, double> measured_states(const Feeds& feeds, Seconds now);

}  // namespace netwatt::service
