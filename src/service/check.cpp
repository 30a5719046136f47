// The uses of the sources that read them once, and change nothing.

#include <fmt/format.h>

#include <algorithm>

#include "base/calendar.hpp"
#include "service/clock.hpp"
#include "service/entry_points.hpp"
#include "service/live_model.hpp"
#include "service/outputs/broker.hpp"
#include "service/outputs/entity_writer.hpp"
#include "service/site/secret.hpp"

namespace netwatt::service {
namespace {

constexpr double wait_for_messages_seconds = 5;

void ask_all(Feeds& feeds, EventLoop& loop) {
  Workers workers(loop);
  for (feeds.poll(workers); !feeds.have_all_answered();) loop.run_once(std::chrono::seconds(1));
}

// Why the broker cannot be reached, or empty.
std::string listen_to_broker(Feeds& feeds, EventLoop& loop) {
  const Broker broker(
      loop, *feeds.site().settings.broker, feeds.topics(),
      [&](const MqttMessage& message) { feeds.receive(message); }, true);
  const Stopwatch watch;
  while (broker.fault().empty() &&
         (!broker.is_connected() ||
          (!feeds.have_all_spoken() && watch.seconds() < wait_for_messages_seconds))) {
    loop.run_once(std::chrono::milliseconds(100));
  }
  return broker.fault();
}

// Its present state, after trying whether the entity would take each of its values.
std::string inspect_action(const ActionSettings& action, const Site& site) {
  const std::atomic<bool> never = false;
  HttpClient client(never);
  const Value entity = HomeAssistant(client, *site.settings.home_assistant).state(action.entity);
  for (const auto& [intent, value] : action.by_intent) {
    const EntityWrite write = write_for(action, {action.device, intent, 0}, entity, site);
    if (value.is_number() && !write.warning.empty()) throw InputError({}, write.warning);
  }
  const std::string unit = entity["attributes"]["unit_of_measurement"].text();
  return entity["state"].text() + (unit.empty() ? "" : ' ' + unit);
}

Value describe_span(const Feed& feed, const Zone& zone) {
  const Track& track = feed.track();
  std::vector<Seconds> starts;
  for (const auto& [start, cell] : track.cells()) {
    if (track.is_whole(cell)) starts.push_back(start);
  }
  if (starts.empty()) return {};
  const Seconds end = starts.back() + track.grid().step;
  return {{"from", zone.format(starts.front())},
          {"until", zone.format(end)},
          {"gaps", (end - starts.front()) / track.grid().step - std::ssize(starts)}};
}

}  // namespace

Value check_service(const Model& model) {
  const auto site = std::make_shared<const Site>(model);
  const Seconds now = Clock().now(*site);
  const auto feeds = std::make_shared<Feeds>(
      site, [now] { return now; }, nullptr, remembered_from(*site, now));
  EventLoop loop;
  ask_all(*feeds, loop);
  std::vector<Value> faults;
  std::vector<std::string> warnings = site->warnings;
  if (site->settings.broker) {
    if (std::string fault = listen_to_broker(*feeds, loop); !fault.empty())
      faults.emplace_back(std::move(fault));
  }

  std::vector<Value> sources;
  bool is_complete = true;
  const std::vector<SourceStatus> statuses = status_of_sources(*feeds, now);
  for (std::size_t index = 0; index < statuses.size(); ++index) {
    const Feed& feed = feeds->all()[index];
    const SourceSettings& source = feed.source().settings;
    sources.push_back(describe(statuses[index]));
    sources.back().add("span", describe_span(feed, site->zone));
    const bool is_awaited = !source.is_polled() && !feed.read_at() && feed.fault().empty();
    is_complete = is_complete && !is_awaited;
    if (is_awaited || (feed.fault().empty() && !feed.is_stale(now))) continue;
    const std::string fault =
        InputError(
            source.written.place(),
            fmt::format("{}: {}", feed.name(),
                        feed.fault().empty() ? "it has no value for the present" : feed.fault()))
            .what();
    if (source.is_optional) {
      warnings.push_back(fault);
    } else {
      faults.emplace_back(fault);
    }
  }
  const bool can_plan = faults.empty();

  Value actions = Value::map();
  for (const ActionSettings& action : site->settings.actions) {
    try {
      actions.add(action.entity, inspect_action(action, *site));
    } catch (const InputError& error) {
      const std::string fault = without_secret(error.what(), site->settings.home_assistant->token);
      faults.emplace_back(std::string(InputError(action.written.place(), fault).what()));
    }
  }

  Value set_points = Value::map();
  try {
    if (can_plan) {
      Controller controller(
          model_for_plan(*feeds, now, site->grid.start_of(now), StandIns::allowed));
      const Result plan = controller.step(
          {site->zone.format(now), measured_states(*feeds, now), true}, {.threads = 1});
      if (!plan.usable()) throw InputError({}, plan.message);
      warnings.insert(warnings.end(), plan.warnings.begin(), plan.warnings.end());
      for (const SetPoint& point :
           is_complete ? set_points_of(*site, plan) : std::vector<SetPoint>()) {
        set_points.add(point.device, describe(point, Status()));
      }
    }
  } catch (const InputError& error) {
    faults.emplace_back(fmt::format("there is no plan for the present: {}", error.what()));
  }
  for (const std::string& warning : feeds->warnings()) warnings.push_back(warning);
  return {{"sources", Value::list(std::move(sources))},
          {"actions", std::move(actions)},
          {"commands", site->settings.commands},
          {"power_unit", site->units.power},
          {"set_points", std::move(set_points)},
          {"faults", Value::list(std::move(faults))},
          {"warnings", Value::list({warnings.begin(), warnings.end()})}};
}

Model with_recorded_tables(const Model& model, const std::string& history_path) {
  const auto site =
      std::make_shared<const Site>(model, history_path.empty() ? Secrets::read : Secrets::skip);
  const Seconds now = Clock().now(*site);
  const auto clock = [now] { return now; };
  if (!history_path.empty()) {
    const HistoryFile history(history_path, HistoryFile::Access::read);
    return model_for_replay(Feeds(site, clock, &history, earliest_moment), now);
  }
  const Seconds since = std::min(now, site->start.value_or(now)) - site->settings.look_back;
  const auto feeds = std::make_shared<Feeds>(site, clock, nullptr, site->grid.start_of(since));
  EventLoop loop;
  ask_all(*feeds, loop);
  if (const auto faults = feeds->warnings(); !faults.empty()) throw InputError({}, faults.front());
  return model_for_replay(*feeds, now);
}

}  // namespace netwatt::service
