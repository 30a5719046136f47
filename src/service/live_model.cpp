#include "service/live_model.hpp"

#include <algorithm>

#include "base/calendar.hpp"

namespace netwatt::service {
namespace {

// A start that lies further back than the forecasts look is dropped, so that the service runs for
// years in the same memory. Forecasts are then fitted on all the weeks that they see.
bool keeps_start(const Site& site, Seconds now) {
  return site.start && (site.counts_from_start || *site.start >= now - site.settings.look_back);
}

const Feed& feed_of(const Feeds& feeds, const Site::Source& source) {
  return *std::ranges::find(feeds.all(), source.settings.name, &Feed::name);
}

// The file's rows supply the time before the source's. They say nothing of the present.
void add_rows_from_file(const Site::Source& source, Seconds since, Seconds until, Track& track) {
  if (!track.cells().empty()) until = std::min(until, track.cells().begin()->first);
  std::vector<Row> rows;
  std::ranges::copy_if(source.target.from_file, std::back_inserter(rows),
                       [&](const Row& row) { return row.start >= since && row.end <= until; });
  track.fill(rows);
}

}  // namespace

Seconds remembered_from(const Site& site, Seconds now) {
  const Seconds first_fit = keeps_start(site, now) ? std::min(now, *site.start) : now;
  return site.grid.start_of(first_fit - site.settings.look_back);
}

Model model_for_plan(const Feeds& feeds, Seconds now, Seconds first_served, StandIns stand_ins) {
  const Site& site = feeds.site();
  const Seconds since = remembered_from(site, now);
  const Seconds present = site.grid.start_of(now);
  Model model = site.with_columns([&](const Site::Source& source) {
    const Feed& feed = feed_of(feeds, source);
    Track track = feed.track_for_plan(now);
    track.forget_before(since);
    add_rows_from_file(source, since, present, track);
    if (stand_ins == StandIns::allowed && !source.settings.is_polled() && !feed.present(now)) {
      track.fill({{since, present + 2 * seconds_per_day, 1}});
    }
    return track;
  });
  // The end that a simulation had does not end a live site.
  const bool drops_start = site.start && !model.tables().empty() && !keeps_start(site, now);
  if (site.has_service_section && site.end && (now >= *site.end || drops_start)) {
    model.set("time.end", {}).set("time.periods", {});
  }
  if (drops_start) model.set("time.start", {});
  if (!site.is_dated) {
    const bool may_move = site.has_short_step && !site.counts_from_start;
    model.set("time.start",
              site.zone.format(may_move ? std::max(first_served, since) : first_served));
  }
  return model;
}

Model model_for_replay(const Feeds& feeds, Seconds now) {
  const Site& site = feeds.site();
  return site.with_columns([&](const Site::Source& source) {
    const Feed& feed = feed_of(feeds, source);
    Track track = feed.track();
    if (feed.read_at() && !feed.gives_list()) track.forget_from(site.grid.start_of(now));
    add_rows_from_file(source, earliest_moment, latest_moment, track);
    if (!track.cells().empty()) return track;
    throw InputError(
        source.settings.written.place(),
        "there is no past of " + source.settings.name +
            (feed.fault().empty() ? "" : ": " + feed.fault()),
        feed.fault().empty() ? "Let netwatt serve record it, and then give --history." : "");
  });
}

std::map<std::string, double> measured_states(const Feeds& feeds, Seconds now) {
  std::map<std::string, double> measured;
  for (const Feed& feed : feeds.all()) {
    const auto value = feed.source().target.is_state ? feed.measured(now) : std::nullopt;
    if (value) measured[feed.name()] = *value;
  }
  return measured;
}

}  // namespace netwatt::service
