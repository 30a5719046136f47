// Lines and areas. A `frame` has the axis, and `x` and `y`, which give pixels.

/** The corners of a series in view, as runs of `[x, y]` between gaps. */
function cornersOf(series, isStepped, { axis, x, y }) {
  const runs = [[]];
  const [first, last] = series.inView(axis);
  for (let k = first; k <= last; k++) {
    const index = series.index(k);
    const height = y(series.values[k]);
    if (!Number.isFinite(series.values[k]) || Number.isNaN(height)) {
      runs.push([]);
    } else if (isStepped) {
      const until = k + 1 < series.length ? axis.start(series.index(k + 1)) : axis.end(index);
      runs.at(-1).push([x(axis.start(index)), height], [x(until), height]);
    } else {
      runs.at(-1).push([x(axis.end(index)), height]);
    }
  }
  return runs.filter((run) => run.length > 0);
}

// What stands for the heights within one column of pixels. Each keeps the peaks on its side.
const keepTop = (heights) => [heights.top];
const keepBottom = (heights) => [heights.bottom];
const keepBoth = (heights) => [heights.first, heights.top, heights.bottom, heights.last];

function byColumn(corners, keep) {
  if (corners.length < 3 * (corners.at(-1)[0] - corners[0][0]) + 8) return corners;
  const columns = [];
  for (const [x, y] of corners) {
    if (columns.at(-1)?.x !== Math.round(x))
      columns.push({ x: Math.round(x), first: y, top: y, bottom: y });
    const column = columns.at(-1);
    column.top = Math.min(column.top, y);
    column.bottom = Math.max(column.bottom, y);
    column.last = y;
  }
  return columns.flatMap((column) => keep(column).map((y) => [column.x, y]));
}

function pathThrough(corners) {
  return "M" + corners.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L");
}

function linePath(series, isStepped, frame) {
  const runs = cornersOf(series, isStepped, frame);
  return runs.map((run) => pathThrough(byColumn(run, keepBoth)) + "h0").join("");
}

/** Marks each value where there are so few that a line would suggest more. */
function dotPath(series, frame) {
  const corners = cornersOf(series, false, frame).flat();
  return corners.length > frame.width / 25
    ? ""
    : corners.map((corner) => pathThrough([corner]) + "h0").join("");
}

function rangePath([low, high], isStepped, frame) {
  const [lower, upper] = [low, high].map((series) => cornersOf(series, isStepped, frame).flat());
  if (lower.length === 0 || upper.length === 0) return "";
  return pathThrough([...byColumn(upper, keepTop), ...byColumn(lower, keepBottom).reverse()]) + "Z";
}

/**
 * For each side of zero and each trace with something there, how far the stack then reaches. A
 * trace with a range has a part on both sides at once.
 */
function stackLayers(traces) {
  return [1, -1].flatMap((side) => {
    let reach = null;
    return traces.flatMap((trace) => {
      const { values, at } = trace.ranges[0]?.[side > 0 ? 1 : 0] ?? trace.lines[0];
      if (!values.some((value) => side * value > 0)) return [];
      reach = Float32Array.from(
        values,
        (value, k) => (reach?.[k] ?? 0) + (side * value > 0 ? value : 0),
      );
      return [{ trace, side, series: new Series(reach, at) }];
    });
  });
}

// Every layer is filled from zero, so the outer ones are painted first.
function drawStack(layers, frame) {
  return [...layers].reverse().map(({ trace, side, series }) => {
    const all = cornersOf(series, true, frame).flat();
    const corners = byColumn(all, side > 0 ? keepTop : keepBottom);
    const base = [corners.at(-1), corners[0]].map(([x]) => [x, frame.y(0)]);
    const isRoomy = 3 * all.length < frame.width;
    const d = pathThrough([...corners, ...base]) + "Z";
    return svg("path", { class: `layer ${trace.colour} ${isRoomy ? "edged" : ""}`, d });
  });
}

/** Parts a stack into bars. */
function drawGaps({ axis, x, top, bottom }) {
  const width = (x(axis.whole[1]) - x(axis.whole[0])) / axis.size;
  const d = axis.edges.map((edge) => `M${x(edge)} ${top}V${bottom}`).join("");
  return svg("path", { class: "gaps", d, "stroke-width": Math.min(width / 4, 22) });
}

function drawTraces(traces, isStepped, frame) {
  const draw = (look, parts, pathOf) =>
    traces.flatMap((trace) =>
      trace[parts].map((part) =>
        svg("path", { class: `${look} ${trace.colour} ${trace.dash}`, d: pathOf(part) }),
      ),
    );
  const limitPath = (limit) => linePath(limit, isStepped || limit.isConstant, frame);
  return [
    draw("range", "ranges", (range) => rangePath(range, isStepped, frame)),
    draw("limit", "limits", limitPath),
    isStepped ? [] : draw("dots", "lines", (line) => dotPath(line, frame)),
    draw("line", "lines", (line) => linePath(line, isStepped, frame)),
  ];
}

/** The least and greatest finite value in view, among those that `counts`. */
function extentOf(allSeries, axis, counts, [low, high] = [Infinity, -Infinity]) {
  for (const series of allSeries) {
    const [first, last] = series.inView(axis);
    for (let k = first; k <= last; k++) {
      const value = series.values[k];
      if (!Number.isFinite(value) || !counts(value)) continue;
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
  }
  return [low, high];
}
