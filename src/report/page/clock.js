// The shared time axis. It shows the model's clock, whatever the zone of the browser.

const hour = 3600;
const day = 86400;
const monthNames = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const dayNames = "Sun Mon Tue Wed Thu Fri Sat".split(" ");
const clockSteps = [
  1,
  2,
  5,
  10,
  15,
  30,
  60,
  120,
  300,
  600,
  900,
  1800,
  hour,
  2 * hour,
  3 * hour,
  6 * hour,
  12 * hour,
  day,
  2 * day,
  7 * day,
  14 * day,
];
const monthSteps = [1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 12000];

// A reading of the clock counts seconds as if the clock showed UTC.
function calendar(reading) {
  const date = new Date(reading * 1000);
  const month = monthNames[date.getUTCMonth()];
  return {
    year: String(date.getUTCFullYear()),
    month,
    date: `${date.getUTCDate()} ${month}`,
    weekday: dayNames[date.getUTCDay()],
    clock: date.toISOString().slice(-13, reading % 60 === 0 ? -8 : -5),
  };
}

function edgesOf({ start, counts, lengths }) {
  const edges = [start];
  counts.forEach((count, run) => {
    for (let i = 0; i < count; i++) edges.push(edges.at(-1) + lengths[run]);
  });
  return edges;
}

class TimeAxis extends Axis {
  constructor(time) {
    const edges = edgesOf(time);
    super(edges[0], edges.at(-1));
    Object.assign(this, { edges, size: edges.length - 1, dated: time.dated });
    this.shifts = new Series(time.shifts, time.shift_periods);
    this.shortest = time.lengths.reduce((a, b) => Math.min(a, b), Infinity);
    // Without dates, time counts from the start in a unit that suits the periods.
    [this.unitSeconds, this.unitName] =
      this.shortest >= 365 * day
        ? [365.25 * day, "years"]
        : this.shortest >= day
          ? [day, "days"]
          : this.to - this.from >= 2 * hour
            ? [hour, "hours"]
            : [60, "minutes"];
    this.label = time.dated ? "" : `${this.unitName} from the start`;
  }

  start(period) {
    return this.edges[period];
  }

  end(period) {
    return this.edges[period + 1];
  }

  indexAt(moment) {
    return Math.max(
      lastWhere(this.size, (period) => this.edges[period] <= moment),
      0,
    );
  }

  /** Zooms to whole periods. */
  zoom(from = this.whole[0], to = this.whole[1]) {
    super.zoom(this.start(this.indexAt(from)), this.end(this.indexAt(to)));
  }

  reading(moment) {
    return moment + this.shifts.values[this.shifts.find(this.indexAt(moment))];
  }

  describe(period) {
    if (!this.dated) return `Period ${period}`;
    const [from, to] = [period, period + 1].map((edge) => calendar(this.reading(this.edges[edge])));
    const date = `${from.weekday} ${from.date} ${from.year}`;
    const length = this.end(period) - this.start(period);
    if (length < 23 * hour) return `${date}, ${from.clock}–${to.clock}`;
    return length <= 25 * hour ? date : `${Math.round(length / day)} days from ${date}`;
  }

  /** Names the instant that a level describes. */
  describeEnd(period) {
    if (!this.dated) return `End of period ${period}`;
    const at = calendar(this.reading(this.end(period)));
    return `${at.weekday} ${at.date} ${at.year}, at ${at.clock}`;
  }

  ticks(width) {
    const count = width / 64;
    if (this.dated)
      return this.calendarTicks(Math.max((this.to - this.from) / count, this.shortest * 0.9));
    const [from, to] = [this.from, this.to].map((moment) => moment / this.unitSeconds);
    const places = roundTicks(
      from,
      to + 0.01,
      count,
      Math.min(this.shortest / this.unitSeconds, 1),
    );
    return places.map((place) => ({ place: place * this.unitSeconds, text: readable(place) }));
  }

  calendarTicks(leastStep) {
    const step = clockSteps.find((each) => each >= leastStep);
    const [first, last] = [this.reading(this.from), this.reading(this.to)];
    const readings = step
      ? clockReadings(first, last, step)
      : monthReadings(first, last, leastStep);
    let above = null;
    return readings.flatMap((reading) => {
      const guess = reading - (first - this.from);
      const place = guess - (this.reading(guess) - reading);
      if (this.reading(place) !== reading) return []; // The clock skipped it.
      const { year, month, date, weekday, clock } = calendar(reading);
      const [text, context] =
        step < day
          ? [clock, `${weekday} ${date}`]
          : step
            ? [date, year]
            : leastStep <= 183 * day
              ? [month, year]
              : [year, ""];
      const isNew = context !== above;
      above = context;
      return [{ place, text, context: isNew ? context : "" }];
    });
  }
}

// Weeks start on Monday, and 1 January 1970 was a Thursday.
function clockReadings(first, last, step) {
  const origin = step >= 7 * day ? 4 * day : 0;
  const readings = [];
  for (let i = Math.ceil((first - origin) / step); origin + i * step <= last; i++) {
    readings.push(origin + i * step);
  }
  return readings;
}

function monthReadings(first, last, leastStep) {
  const step = monthSteps.find((months) => months * 30.5 * day >= leastStep) ?? monthSteps.at(-1);
  const startOf = (month) => new Date(0).setUTCFullYear(Math.floor(month / 12), month % 12) / 1000;
  const readings = [];
  let month = Math.floor((new Date(first * 1000).getUTCFullYear() * 12) / step) * step;
  for (; startOf(month) <= last; month += step) {
    if (startOf(month) >= first) readings.push(startOf(month));
  }
  return readings;
}
