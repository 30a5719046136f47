// A chart: traces over an axis, with a legend that hides them.

const plotMargin = { left: 50, right: 14, top: 6, bottom: 34 };
const dashes = ["", "", "", "dashed", "dash-dotted", "dashed"];

/**
 * `kind` is "stack", "steps" or "levels". A trace has a name and `lines`; it may have a device
 * type, `ranges` to shade as pairs of series that may have a `name`, and `limits`.
 */
class Chart {
  constructor(
    axis,
    { title, unit, kind, traces, height = 190, isLogarithmic = false, fromZero = true },
  ) {
    Object.assign(this, { axis, unit, kind, height, isLogarithmic, fromZero });
    const colours = coloursFor(traces);
    this.traces = traces.map((trace, i) => ({
      ranges: [],
      limits: [],
      colour: colours[i],
      dash: kind === "stack" ? "" : (dashes[i] ?? ""),
      ...trace,
    }));
    this.picture = svg("svg", { role: "img", "aria-label": title });
    this.surface = html(
      "div",
      { class: "plot", tabindex: 0, style: `height: ${height}px` },
      this.picture,
    );
    this.element = html("div", { class: "chart" }, this.legend(), this.surface);
    addGestures(this);
    onWidth(this.surface, (width) => this.draw(width));
    axis.addEventListener("zoom", () => this.redraw());
    axis.addEventListener("cursor", () => this.moveCursor());
  }

  get shown() {
    return this.traces.filter((trace) => !trace.isHidden);
  }

  legend() {
    const swatch = (look) =>
      this.kind === "stack"
        ? html("i", { class: `swatch ${look}` })
        : svg("svg", { class: "sample" }, svg("path", { class: look, d: "M1 5H21" }));
    const button = (trace) => {
      const click = (event) => {
        trace.isHidden = !trace.isHidden;
        event.currentTarget.setAttribute("aria-pressed", !trace.isHidden);
        this.layers = null;
        this.redraw();
      };
      const look = `${this.kind === "stack" ? "" : "line"} ${trace.colour} ${trace.dash}`;
      return html(
        "button",
        { click, "aria-pressed": true },
        swatch(look),
        shortened(trace.name, 40),
      );
    };
    this.limitKey = html("span", { class: "key", hidden: "" }, swatch("limit grey"), "limits");
    return html("div", { class: "legend" }, this.traces.map(button), this.limitKey);
  }

  // A limit far from anything that happened would flatten the rest, so it stays out of view.
  extent() {
    const { axis, shown } = this;
    const drawn =
      this.kind === "stack"
        ? this.layers.map((layer) => layer.series)
        : shown.flatMap((trace) => [...trace.lines, ...trace.ranges.flat()]);
    const [low, high] = extentOf(
      drawn,
      axis,
      (value) => value > 0 || !this.isLogarithmic,
      this.fromZero && !this.isLogarithmic ? [0, 0] : undefined,
    );
    const reach = 3 * Math.max(high - low, Math.abs(high) / 4) || Infinity;
    const isNear = (value) => value >= low - reach && value <= high + reach;
    const limits = shown.flatMap((trace) => trace.limits);
    this.limitKey.hidden = !Number.isFinite(extentOf(limits, axis, isNear)[0]);
    return extentOf(limits, axis, isNear, [low, high]);
  }

  redraw() {
    if (this.frame) this.draw(this.frame.width);
  }

  draw(width) {
    const { axis } = this;
    if (this.kind === "stack") this.layers ??= stackLayers(this.shown);
    const [left, right] = [plotMargin.left, width - plotMargin.right];
    const [top, bottom] = [plotMargin.top, this.height - plotMargin.bottom];
    const scale = valueScale(...this.extent(), bottom, top, this.isLogarithmic);
    const pace = (right - left) / (axis.to - axis.from);
    this.frame = {
      axis,
      width,
      left,
      right,
      top,
      bottom,
      y: scale.y,
      x: (place) => left + (place - axis.from) * pace,
      placeAt: (pixel) => axis.from + (pixel - left) / pace,
    };
    const marks =
      this.kind === "stack"
        ? drawStack(this.layers, this.frame)
        : drawTraces(this.shown, this.kind === "steps", this.frame);
    this.cursor = svg("rect", { class: "cursor", y: top, height: bottom - top });
    const zero =
      this.kind === "stack" && svg("path", { class: "zero", d: `M${left} ${scale.y(0)}H${right}` });
    // An inner svg element clips what it holds.
    const box = { x: left, y: top, width: right - left, height: bottom - top + 1.5 };
    const plot = svg(
      "svg",
      { ...box, viewBox: Object.values(box).join(" ") },
      marks,
      axis.hasBars && drawGaps(this.frame),
      zero,
      this.cursor,
    );
    this.picture.setAttribute("viewBox", `0 0 ${width} ${this.height}`);
    this.picture.replaceChildren(valueTicks(scale, this.frame), axisTicks(this.frame), plot);
  }

  indexAtPixel(pixel) {
    const { axis } = this;
    const place = this.frame.placeAt(pixel);
    const index = axis.indexAt(place);
    const isNearerPrevious = place - axis.start(index) < axis.end(index) - place;
    const isBetweenEnds = this.kind === "levels" && axis instanceof TimeAxis && index > 0;
    return isBetweenEnds && isNearerPrevious ? index - 1 : index;
  }

  moveCursor() {
    if (!this.frame) return;
    const { axis, frame } = this;
    if (axis.cursor === null) return this.cursor.setAttribute("width", 0);
    const end = frame.x(axis.end(axis.cursor));
    const width = this.kind === "levels" ? 0 : end - frame.x(axis.start(axis.cursor));
    fill(this.cursor, { x: end - Math.max(width, 1.5), width: Math.max(width, 1.5) }, []);
  }

  /** The tooltip. Of a thinned chart it names the period that is really shown. */
  describe(pointed) {
    const first = this.traces[0].lines[0];
    const index = first.at ? first.index(Math.max(first.find(pointed), 0)) : pointed;
    const latest = (all, has) => all.findLast((each) => Number.isFinite(has(each).valueAt(index)));
    const span = (pair) => pair.map((series) => readable(series.valueAt(index))).join(" to ");
    const rows = this.shown.flatMap((trace) => {
      const line = latest(trace.lines, (series) => series);
      if (!line) return [];
      const ranges = groupedBy(trace.ranges, (range) => range.name ?? "range");
      return [
        { name: trace.name, colour: trace.colour, text: withUnit(line.valueAt(index), this.unit) },
        ...[...ranges].flatMap(([name, all]) => {
          const range = latest(all, ([low]) => low);
          return range ? [{ name, text: span(range) }] : [];
        }),
        ...(latest(trace.limits, (series) => series)
          ? [{ name: "limits", text: span(trace.limits) }]
          : []),
      ];
    });
    const isAtEnd = this.kind === "levels" && this.axis instanceof TimeAxis;
    return [isAtEnd ? this.axis.describeEnd(index) : this.axis.describe(index), rows];
  }
}

function valueTicks({ ticks, labels, y }, { left, right }) {
  return svg(
    "g",
    { class: "values" },
    ticks.map((tick, i) => [
      svg("path", { class: "grid", d: `M${left} ${y(tick)}H${right}` }),
      svg("text", { x: left - 6, y: y(tick) + 4 }, labels[i]),
    ]),
  );
}

function axisTicks({ axis, x, left, right, top, bottom }) {
  const ticks = axis.ticks(right - left).filter(({ place }) => x(place) < right + 8);
  const isAtEdge = (place) => x(place) > right - 16;
  const label = (place, y, text) =>
    isAtEdge(place)
      ? svg("text", { class: "last", x: right + plotMargin.right, y }, text)
      : svg("text", { x: x(place), y }, text);
  return svg(
    "g",
    { class: "places" },
    ticks.map(({ place, text, context }) => [
      !axis.hasBars && svg("path", { class: "grid", d: `M${x(place)} ${top}V${bottom + 4}` }),
      label(place, bottom + 16, text),
      context && !isAtEdge(place) && label(place, bottom + 29, context),
    ]),
    axis.label && svg("text", { x: (left + right) / 2, y: bottom + 31 }, shortened(axis.label, 50)),
  );
}

/** A panel with a tab for each of the charts, which have one title. */
function chartPanel(axis, charts) {
  const view = (chart) => ({ ...chart, build: () => new Chart(chart.axis ?? axis, chart).element });
  return charts.length > 0 && panel(charts[0].title, charts.map(view));
}
