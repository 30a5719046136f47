// Axes and colours.

/** Round numbers from `low` to `high`, about `count` of them. */
function roundTicks(low, high, count, leastStep = 0) {
  const rough = Math.max((high - low) / count, leastStep);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough * 0.999);
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, i) => (first + i) * step);
}

/** Labels for ticks, in thousands or millions where those would not fit. */
function tickLabels(ticks) {
  const largest = Math.max(...ticks.map(Math.abs));
  const [size, suffix] = [
    [1e12, 1e12, "T"],
    [1e9, 1e9, "G"],
    [1e6, 1e6, "M"],
    [1e5, 1e3, "k"],
    [0, 1, ""],
  ]
    .find(([from]) => largest >= from)
    .slice(1);
  return ticks.map((tick) => readable(tick / size, 7) + (tick === 0 ? "" : suffix));
}

/** Maps values from `low` to `high`, with a margin, onto pixels from `bottom` up to `top`. */
function valueScale(low, high, bottom, top, isLogarithmic) {
  if (!(low <= high)) [low, high] = isLogarithmic ? [1, 1] : [0, 1];
  const place = isLogarithmic ? Math.log10 : (value) => value;
  [low, high] = [place(low), place(high)];
  const size = Math.max(Math.abs(low), Math.abs(high));
  const margin = high - low > 1e-5 * size ? 0.05 * (high - low) : 0.1 * size || 1;
  high += margin;
  if (low !== 0 || isLogarithmic) low -= margin;
  const round = roundTicks(low, high, (bottom - top) / 25, isLogarithmic && high - low > 2 ? 1 : 0);
  const ticks = isLogarithmic ? round.map((exponent) => 10 ** exponent) : round;
  const y = (value) => {
    const share = (place(value) - low) / (high - low);
    return bottom + (top - bottom) * Math.min(Math.max(share, -1), 2);
  };
  return {
    y,
    ticks,
    labels: isLogarithmic ? ticks.map((tick) => readable(tick, 2)) : tickLabels(ticks),
  };
}

/** What charts share along their width: the part in view, and the index under the pointer. */
class Axis extends EventTarget {
  constructor(first, last) {
    super();
    this.whole = last > first ? [first, last] : [first - 1, first + 1];
    [this.from, this.to] = this.whole;
    this.cursor = null;
  }

  get isZoomed() {
    return this.from > this.whole[0] || this.to < this.whole[1];
  }

  zoom(from = this.whole[0], to = this.whole[1]) {
    if (!(to > from)) return;
    [this.from, this.to] = [from, to];
    this.dispatchEvent(new Event("zoom"));
  }

  point(index) {
    this.cursor = index;
    this.dispatchEvent(new Event("cursor"));
  }
}

/** An axis of rising numbers, such as iterations. */
class NumberAxis extends Axis {
  constructor(places, label) {
    super(places[0], places[places.length - 1]);
    Object.assign(this, { places, label, size: places.length });
    this.isWhole = places.every(Number.isInteger);
  }

  static counting(series, label) {
    const length = series.index(series.length - 1) + 1;
    return new NumberAxis(
      Array.from({ length }, (_, i) => i + 1),
      label,
    );
  }

  start(index) {
    return this.places[Math.min(index, this.size - 1)];
  }

  end(index) {
    return this.start(index);
  }

  indexAt(place) {
    const isNearer = (i) => i === 0 || (this.places[i - 1] + this.places[i]) / 2 <= place;
    return lastWhere(this.size, isNearer);
  }

  describe(index) {
    return `${this.label}: ${readable(this.places[index])}`;
  }

  ticks(width) {
    const places = roundTicks(this.from, this.to, width / 70, this.isWhole ? 1 : 0);
    return tickLabels(places).map((text, i) => ({ place: places[i], text }));
  }
}

// The Okabe-Ito colours of the style sheet, which the colour-blind can tell apart, and two more.
const colourNames = "blue orange green pink sky red yellow grey indigo wine".split(" ");
const colourOfType = new Map(
  Object.entries({
    renewable: "yellow",
    fixed_generator: "yellow",
    storage: "green",
    reservoir: "sky",
    grid_tie: "blue",
    feeder: "blue",
    generator: "orange",
    fixed_load: "grey",
    yardstick: "grey",
    thermal_load: "red",
    shortfall: "red",
    deferrable_load: "pink",
    appliance: "pink",
  }),
);
const colourOfName = new Map();

/** Distinct colours for the items of one chart. A name keeps its colour where it can. */
function coloursFor(items) {
  const colours = items.map(() => null);
  const offer = (choose) =>
    items.forEach((item, i) => {
      const colour = colours[i] ?? choose(item, i);
      if (colour && !colours.includes(colour)) colours[i] = colour;
    });
  offer((item) => item.type && colourOfName.get(item.name));
  offer((item) => colourOfType.get(item.type));
  offer(() => colourNames.find((colour) => !colours.includes(colour)));
  return items.map((item, i) => {
    const colour = colours[i] ?? colourNames[i % colourNames.length];
    if (item.type && !colourOfName.has(item.name)) colourOfName.set(item.name, colour);
    return colour;
  });
}

/** The colour at `share`, from 0 to 1, along a list of `[red, green, blue]`. */
function blend(stops, share) {
  const place = Math.min(Math.max(share, 0), 1) * (stops.length - 1);
  const i = Math.min(Math.floor(place), stops.length - 2);
  const mixed = stops[i].map((part, c) =>
    Math.round(part + (stops[i + 1][c] - part) * (place - i)),
  );
  return `rgb(${mixed.join(" ")})`;
}

function rampLegend(stops, lowText, highText) {
  const ramp = html("span", { class: "ramp" });
  ramp.style.background = `linear-gradient(to right, ${stops.map((stop) => `rgb(${stop.join(" ")})`)})`;
  return html("span", { class: "key" }, lowText, ramp, highText);
}
