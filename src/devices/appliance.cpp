#include <algorithm>
#include <cmath>
#include <numeric>

#include "devices/built_in.hpp"
#include "devices/common.hpp"

namespace netwatt {
namespace {

// A job of fixed shape to be scheduled within a window, in the time-indexed formulation with step
// variables ("done by") of Bertsimas and Stock Patterson, "The air traffic flow management problem
// with enroute capacities". Time is cut into slots that divide both the periods and the cycles, and
// the programme into stages of one slot each. With d(k, s) = 1 if stage k is done by the end of
// slot s:
//
//     d(k, s − 1) ≤ d(k, s) ≤ d(k − 1, s − 1),    demand(s) = Σ_k cycle(k) (d(k, s) − d(k, s − 1))
//
// Where the programme may not wait, the right side is an equality. Each row is a difference of two
// variables, so the appliance's own relaxation has whole vertices. Its one state is the number of
// stages done, which is stored in cycles.
//
// A live step may write only a part of a period. The slots then stay where they are in the whole
// period, and a fraction in the state tells that a stage is under way.
class Appliance final : public Device {
 public:
  void declare(Parameters& p) override {
    p.numbers(cycles_, {"cycles", unit::power, "The demand of each cycle, in order.",
                        rule::not_negative, Need::required});
    p.duration(cycle_length_,
               {"cycle_length", "duration", "How long each cycle lasts; by default one period.",
                rule::positive});
    p.flag(interruptible_, {"interruptible", unit::none, "Whether it may pause between cycles."});
    p.value(start_, {"start", "instant", "When the window opens; by default the model's start."});
    p.value(end_, {"end", "instant", "When the window closes; by default the model's end."});
    p.integer(cycles_done_,
              {"cycles_done", unit::none,
               "Cycles already run in a window that is open at the start.", rule::not_negative});
    p.report(progress_, "cycles_done", unit::none, "Cycles run in the open window.");
  }

  void prepare(Setup& setup) override {
    if (cycles_.empty()) setup.refuse("cycles", "is empty", "List the demand of each cycle.");
    spans_ = setup.spans(start_, end_);
    if (cycle_length_ > 0) choose_slots(setup);
    if (cycles_done_ > std::ssize(cycles_)) {
      setup.refuse("cycles_done",
                   fmt::format("is {}, but there are {} cycles", cycles_done_, cycles_.size()),
                   "Lower it.");
    }
    if (cycles_done_ > 0 && (spans_.empty() || spans_[0].start > setup.time().start(0))) {
      setup.refuse("cycles_done", "is given, but no window is open at the start",
                   "Remove it, or correct start and end.");
    }
  }

  void write(Window& w) const override {
    const Timeline& time = w.time();
    const Timeline& whole = built_in(w).whole_periods();
    auto span = std::partition_point(spans_.begin(), spans_.end(), [&](const TimeSpan& each) {
      return each.end <= time.start(w.first());
    });
    const Seconds opening = time.start(w.first());
    const bool resumes = span != spans_.end() && opening >= whole.start(w.first()) &&
                         (span->start < opening || (w.first() == 0 && span->start == opening));
    const Expression incoming = w.incoming({"cycles_done"}, cycles_done_ * stages_per_cycle_);
    const Expression before = resumes ? incoming : 0;
    const bool is_under_way = built_in(w).is_under_way(w.first()) && before.is_constant() &&
                              std::abs(std::remainder(before.constant(), 1)) > 1e-6;
    const int running =
        is_under_way ? std::min(static_cast<int>(before.constant()), stages() - 1) : -1;
    Stages done = unpack(w, is_under_way ? running + 1 : before);
    Expression unfinished;
    for (int t = w.first(); t < w.end(); ++t) {
      Expression demand;
      Expression cycles_done;
      for (; span != spans_.end() && span->start < time.end(t); ++span) {
        demand += run_slots(w, t, *span, running, done, unfinished);
        cycles_done = (1.0 / stages_per_cycle_) * total(done);
        const bool closes = span->end <= time.end(t);
        if (closes || t + 1 == w.plan_end()) require_progress(w, t, *span, cycles_done);
        if (!closes) break;
        done.assign(stages(), 0);
      }
      w.power(0, t, demand);
      w.report(progress_, t, cycles_done);
    }
    w.outgoing({"cycles_done"}, total(done) - unfinished,
               {0, static_cast<double>(stages()), true, 1.0 / stages_per_cycle_});
  }

 private:
  // Whether each stage is done: 1 up to some stage, and 0 from there on.
  using Stages = std::vector<Expression>;

  static constexpr Seconds most_slots = 1440;  // In a period, or in a cycle.

  int stages() const { return static_cast<int>(cycles_.size()) * stages_per_cycle_; }

  bool may_wait_before(int stage) const {
    return stage == 0 || (interruptible_ && stage % stages_per_cycle_ == 0);
  }

  Seconds slot_in(const Timeline& whole, int t) const {
    return slot_ > 0 ? slot_ : whole.end(t) - whole.start(t);
  }

  static Expression total(const Stages& done) {
    Expression sum;
    for (const Expression& stage : done) sum += stage;
    return sum;
  }

  void choose_slots(const Setup& setup) {
    const Timeline& time = setup.time();
    const Seconds cycle = std::max<Seconds>(1, std::llround(cycle_length_ * 3600));
    slot_ = std::gcd(cycle, common_step(time));
    Seconds longest = cycle;
    for (int t = 0; t < time.size(); ++t) longest = std::max(longest, time.end(t) - time.start(t));
    if (longest / slot_ > most_slots) {
      setup.refuse(
          "cycle_length",
          fmt::format("fits the periods only in slots of {} s, which are too many", slot_),
          "Choose a length closer to the step, and a multiple or a simple fraction of it.");
    }
    stages_per_cycle_ = static_cast<int>(cycle / slot_);
  }

  Stages unpack(Window& w, const Expression& count) const {
    Stages done(stages());
    if (count.is_constant()) {
      for (int k = 0; k < stages(); ++k) done[k] = k < std::round(count.constant()) ? 1 : 0;
      return done;
    }
    for (int k = 0; k < stages(); ++k) {
      done[k] = w.binary("done_before", w.first());
      if (k > 0) w.constrain("order_before", w.first(), 0, done[k - 1] - done[k], unlimited);
    }
    w.equate("stages_before", w.first(), total(done), count);
    return done;
  }

  // Returns the mean demand over period t of the slots that lie wholly within `span`. A slot that
  // has begun goes on with the stage `running`, or starts one only within its first tenth. What
  // `done` counts but lies after the end of a cut period is added to `unfinished`.
  Expression run_slots(Window& w, int t, const TimeSpan& span, int running, Stages& done,
                       Expression& unfinished) const {
    const Timeline& whole = built_in(w).whole_periods();
    const Seconds slot = slot_in(whole, t);
    const Seconds now = std::max(w.time().start(t), whole.start(t));
    Expression demand;
    for (Seconds from = whole.start(t); from + slot <= std::min(whole.end(t), span.end);
         from += slot) {
      const Seconds gone = std::max<Seconds>(0, now - from);
      if (from < span.start || gone >= slot) continue;
      const double share =
          static_cast<double>(slot - gone) / static_cast<double>(whole.end(t) - now);
      const double left = std::clamp(
          static_cast<double>(from + slot - w.time().end(t)) / static_cast<double>(slot), 0.0, 1.0);
      if (gone > 0 && running >= 0) {
        unfinished += left;
        demand += share * cycles_[running / stages_per_cycle_];
        continue;
      }
      for (int k = stages() - 1; k >= 0; --k) {
        const Expression after = advance(w, t, k, 10 * gone > slot, done);
        demand.add(share * cycles_[k / stages_per_cycle_], after - done[k]);
        if (left > 0) unfinished.add(left, after - done[k]);
        done[k] = after;
      }
    }
    return demand;
  }

  // Whether stage k is done a slot later: it stays done, and needs the stage before it.
  Expression advance(Window& w, int t, int k, bool is_late, const Stages& done) const {
    Expression ready = k == 0 ? Expression(1) : done[k - 1];
    const auto is = [](const Expression& e, double value) {
      return e.is_constant() && e.constant() == value;
    };
    if (!may_wait_before(k) || is(ready, 0) || is(done[k], 1)) return ready;
    if (is_late) return done[k];
    const Variable after = w.binary("done", t);
    w.avoid(Waste::curtailment, t, after);  // At equal cost, sooner is better.
    if (!done[k].is_constant()) w.constrain("stays_done", t, 0, after - done[k], unlimited);
    if (!ready.is_constant()) w.constrain("order", t, 0, ready - after, unlimited);
    return after;
  }

  // What cannot be run after period t is owed by its end. Past the last period, its step goes on.
  void require_progress(Window& w, int t, const TimeSpan& span,
                        const Expression& cycles_done) const {
    const Timeline& time = built_in(w).whole_periods();
    Seconds slots_left = 0;
    int later = t + 1;
    for (; later < time.size() && time.end(later) <= span.end && slots_left < stages(); ++later) {
      slots_left += (time.end(later) - time.start(later)) / slot_in(time, later);
    }
    const Seconds rest = std::max<Seconds>(0, span.end - time.start(later));
    slots_left += rest / slot_in(time, std::min(later, time.size() - 1));
    if (slots_left >= stages()) return;
    const double owed = (1.0 / stages_per_cycle_) * static_cast<double>(stages() - slots_left);
    w.require({"programme", "cycles"}, t, {owed, "cycles"}, cycles_done, unlimited);
  }

  std::vector<double> cycles_;
  double cycle_length_ = 0;
  bool interruptible_ = true;
  Value start_;
  Value end_;
  int cycles_done_ = 0;
  Report progress_;
  std::vector<TimeSpan> spans_;
  Seconds slot_ = 0;  // 0 if each period is one slot.
  int stages_per_cycle_ = 1;
};

}  // namespace

DeviceType appliance_type() {
  return DeviceType::of<Appliance>(
      "appliance", DeviceRole::deferrable_load,
      "A machine that runs a fixed programme at some time within a window.");
}

}  // namespace netwatt
