// Reads the sources that must be asked. These functions wait for the network, so they run on a
// worker. They throw `InputError` if there is no reading.

#pragma once

#include "service/network/http_client.hpp"
#include "service/site/site.hpp"
#include "service/sources/reading.hpp"

namespace netwatt::service {

/// What the source says at present: a number, or the rows of a list.
Reading fetch_present(HttpClient& client, const Site& site, const SourceSettings& source,
                      Seconds now);

/// Rows for an entity or a statistic from `since` to `now`: Home Assistant's statistics as far as
/// they reach, and then the entity's recorded states. There may be none.
Reading fetch_past(HttpClient& client, const Site& site, const Site::Source& source, Seconds since,
                   Seconds now);

/// An entity's state, or the lists of prices or forecasts among its attributes.
Reading reading_of_entity(const Value& entity, const SourceSettings& source, bool takes_lists,
                          const Zone& zone);

/// The answer of an action.
Reading reading_of_answer(const Value& answer, const SourceSettings& source, const Zone& zone);

}  // namespace netwatt::service
