// The page, from the answer down to the details.

const statusMarks = { optimal: "✓", feasible: "≈" };

function answer() {
  const { name, status, verdict, message, span, work, figures, warnings, warnings_left_out } =
    result;
  const figure = ({ label, value, unit, note }) =>
    html(
      "div",
      { class: "figure" },
      html("span", {}, label),
      html("p", {}, html("b", {}, value.replace(/^-/, "−")), " ", unit),
      note && html("small", {}, note),
    );
  const more =
    warnings_left_out > 0 ? [`and ${warnings_left_out} more, which summary.json lists`] : [];
  return html(
    "section",
    { class: "answer" },
    html("h1", {}, name || "netwatt report"),
    html(
      "p",
      { class: "facts" },
      html("span", { class: `status ${status}` }, statusMarks[status] ?? "✕", " ", verdict),
      [span, work].map((fact) => fact && html("span", {}, fact)),
    ),
    figures.length > 0 && html("div", { class: "figures" }, figures.map(figure)),
    message && html("p", { class: "message" }, message[0].toUpperCase() + message.slice(1)),
    warnings.length > 0 &&
      html(
        "ul",
        { class: "warnings", "aria-label": "Warnings" },
        [...warnings, ...more].map((warning) => html("li", {}, warning)),
      ),
  );
}

// Bars of both signs start from one line.
function barsOf(sizes) {
  const [low, high] = [Math.min(0, ...sizes), Math.max(0, ...sizes)];
  const percent = (size) => `${(100 * size) / (high - low || 1)}%`;
  return Array.from(sizes, (size) => {
    const bar = html("i", { class: size < 0 ? "blue" : "orange" });
    Object.assign(bar.style, {
      marginLeft: percent(Math.min(size, 0) - low),
      width: percent(Math.abs(size)),
    });
    return html("td", { class: "bar" }, bar);
  });
}

function tablePanel({ title, note, columns, left_out }) {
  const look = (column) => ({ class: column.words ? "words" : "" });
  const bars = columns.map((column) => column.bars && barsOf(column.bars));
  const headings = columns.map((column) => [
    html("th", look(column), column.heading, " ", html("span", { class: "unit" }, column.unit)),
    column.bars && html("th", { class: "bar" }),
  ]);
  const cell = (column, row) =>
    column.words ? column.cells[row] : column.cells[row].replace(/^-/, "−");
  const rows = columns[0].cells.map((_, row) =>
    html(
      "tr",
      {},
      columns.map((column, c) => [html("td", look(column), cell(column, row)), bars[c]?.[row]]),
    ),
  );
  const build = () =>
    html(
      "div",
      { class: "table" },
      html("table", {}, html("thead", {}, html("tr", {}, headings)), html("tbody", {}, rows)),
    );
  const more = left_out > 0 ? `And ${readable(left_out)} more. ` : "";
  return panel(title, [{ note: more + note, build }]);
}

function scheduleChart(chart, axis) {
  const seriesOf = (values) =>
    values.length === 1
      ? Object.assign(new Series([values[0], values[0]], [0, axis.size - 1]), { isConstant: true })
      : new Series(values, chart.at);
  const traces = chart.traces.map(({ name, type, values, range, limits = [] }) => ({
    name,
    type,
    lines: [seriesOf(values)],
    ranges: range ? [range.map(seriesOf)] : [],
    limits: limits.map(seriesOf),
  }));
  const thinned = chart.at ? " Thinned to the peaks; the CSV files hold every period." : "";
  const isMain = chart.title.startsWith("Supply and demand");
  const isMean = isMain && result.details?.simulated;
  const note =
    chart.note + (isMean ? " The schedule is the mean of the simulated paths." : "") + thinned;
  return { ...chart, traces, note, height: isMain ? 280 : 170, fromZero: chart.unit !== "°C" };
}

function zoomBar(axis) {
  const reset = html("button", { click: () => axis.zoom(), hidden: "" }, "Show all");
  const hint = html(
    "span",
    {},
    "Drag across a chart to zoom. Click a name in a legend to hide it.",
  );
  axis.addEventListener("zoom", () => {
    reset.hidden = !axis.isZoomed;
    hint.hidden = axis.isZoomed;
    reset.parentNode.classList.toggle("zoomed", axis.isZoomed);
  });
  return html("div", { class: "zoom" }, hint, reset);
}

function timeline(axis, details) {
  const charts = result.charts.map((chart) => scheduleChart(chart, axis));
  const panels = [
    ...[...groupedBy(charts, (chart) => chart.title).values()].map((tabs) =>
      chartPanel(axis, tabs),
    ),
    ...methodPanelsInTime(details, axis),
  ].filter((each) => each);
  return panels.length > 0 && html("div", { class: "timeline" }, zoomBar(axis), panels);
}

function showReport() {
  const axis = new TimeAxis(result.time);
  const details = result.details ?? {};
  const longRun = result.long_run ?? {};
  const tables = (leads) => result.tables.filter((table) => table.leads === leads).map(tablePanel);
  if (result.name) document.title = `${result.name} – netwatt`;
  const main = html(
    "main",
    {},
    answer(),
    monthPanels(longRun),
    tables(true),
    dayPanels(longRun),
    dailyPanels(longRun, axis),
    timeline(axis, details),
    methodPanels(details),
    tables(false),
    networkPanel(result.network, axis),
  );
  document.body.append(main, tooltip);
  const { opening } = longRun;
  if (opening) axis.zoom(axis.start(opening.first), axis.start(opening.end - 1));
}

showReport();
