// The charts that only some kinds of run have, drawn from the result's details.

const mostTabs = 12;

function tabsOf(map, chartOf) {
  return Object.entries(map ?? {})
    .slice(0, mostTabs)
    .map(([tab, item]) => ({ tab, ...chartOf(item, tab) }));
}

function traceOf(name, list, type) {
  return { name, type, lines: [Series.of(list)] };
}

function namedRange(name, low, high) {
  return Object.assign([low, high], { name });
}

/** The spread of a forecast's scenarios, period by period. */
function scenarioFan({ period, scenarios }) {
  if (!(scenarios?.length > 1)) return [];
  const paths = scenarios.map((path) => Series.of(path));
  const sorted = Array.from({ length: paths[0].index(paths[0].length - 1) + 1 }, (_, lead) =>
    paths.map((path) => path.valueAt(lead)).sort((a, b) => a - b),
  );
  const quantile = (share) =>
    new Series(
      sorted.map((values) => values[Math.round(share * (values.length - 1))]),
      null,
      period,
    );
  return [
    namedRange("all scenarios", quantile(0), quantile(1)),
    namedRange("middle half", quantile(0.25), quantile(0.75)),
  ];
}

function forecastCharts({ forecasts }) {
  return tabsOf(forecasts, ({ method, truth, samples = [] }, column) => {
    const ranges = samples.flatMap(scenarioFan);
    const lines = samples.map((sample) => Series.of(sample.forecast, sample.period));
    return {
      title: "Forecasts against what happened",
      unit: "",
      kind: "steps",
      height: 220,
      fromZero: false,
      note:
        `${column}: some of the forecasts by ${method}, each from the time it was made.` +
        (ranges.length > 0 ? " The fan holds its scenarios; the darker part, half of them." : ""),
      traces: [
        { ...traceOf("what happened", truth), colour: "ink" },
        { name: "forecast", colour: "orange", lines, ranges },
      ],
    };
  });
}

function errorCharts({ forecasts = {} }) {
  const scored = Object.entries(forecasts).filter(([, column]) => column.lead_hours?.length > 0);
  return tabsOf(Object.fromEntries(scored), (column) => ({
    title: "Forecast error by lead",
    kind: "levels",
    axis: new NumberAxis(column.lead_hours, "hours ahead"),
    traces: [
      traceOf("root mean square", column.rmse),
      traceOf("mean absolute", column.mae),
      traceOf("bias", column.bias),
      traceOf("persistence, root mean square", column.persistence_rmse, "yardstick"),
    ],
  }));
}

function runCharts({ runs }) {
  if (!(runs?.costs?.length > 1)) return [];
  const costs = new Series([...runs.costs].sort((a, b) => a - b));
  return [
    {
      title: "Cost of each run",
      unit: result.units.money,
      kind: "levels",
      fromZero: false,
      axis: NumberAxis.counting(costs, "runs, the cheapest first"),
      traces: [{ name: "cost", lines: [costs] }],
    },
  ];
}

/** A chart over iterations of those of the `lists`, by name, that have anything. */
function historyChart(label, lists, chart) {
  const traces = Object.entries(lists)
    .map(([name, list]) => traceOf(name, list ?? []))
    .filter((trace) => trace.lines[0].length > 1);
  if (traces.length === 0) return [];
  return [
    {
      kind: "levels",
      fromZero: false,
      axis: NumberAxis.counting(traces[0].lines[0], label),
      traces,
      ...chart,
    },
  ];
}

function convergenceCharts({ distributed }) {
  const { cost, imbalance, price_residual, step } = distributed?.history ?? {};
  const isEverPositive = (list) => list && Series.of(list).values.some((value) => value > 0);
  const residuals = Object.entries({ imbalance, "price residual": price_residual, step }).filter(
    ([, list]) => isEverPositive(list),
  );
  return [
    ...historyChart("round", Object.fromEntries(residuals), {
      title: "Convergence",
      tab: "residuals",
      isLogarithmic: true,
    }),
    ...historyChart(
      "round",
      { cost },
      { title: "Convergence", tab: "cost", unit: result.units.money },
    ),
  ];
}

function tariffCharts({ negotiation }) {
  return tabsOf(negotiation?.tariff, (tariff, net) => ({
    title: "Negotiated tariff",
    unit: result.units.price,
    kind: "steps",
    fromZero: false,
    traces: [
      traceOf("negotiated", tariff),
      traceOf("reference", negotiation.reference_tariff[net], "yardstick"),
    ],
  }));
}

function boundCharts({ history }) {
  return historyChart(
    "iteration",
    { "cost of its paths": history?.cost, bound: history?.bound },
    { title: "Bounds while training", unit: result.units.money },
  );
}

function stateUnit(state) {
  return Object.hasOwn(result.state_units, state) ? result.state_units[state] : "";
}

// Water is in a unit of the user's choice, which is just called "volume".
function stateLabel(state) {
  return state.endsWith(stateUnit(state)) ? state : `${state}, ${stateUnit(state)}`;
}

function worthUnit(state) {
  return `${result.units.money} per ${stateUnit(state) || "unit"}`.trim();
}

function percentileCharts(levels, byName, title, kind, unitOf) {
  return tabsOf(byName, (lists, name) => {
    const series = lists.map((list) => Series.of(list));
    const middle = Math.floor(series.length / 2);
    const ranges = series
      .slice(0, middle)
      .map((low, i) =>
        namedRange(`${levels[i]}% to ${levels.at(-1 - i)}%`, low, series.at(-1 - i)),
      );
    return {
      title,
      kind,
      unit: unitOf(name),
      note: `The median of the simulated paths, within ${ranges.map((range) => range.name).join(" and ")} of them.`,
      traces: [{ name, lines: [series[middle]], ranges }],
    };
  });
}

function spreadCharts({ percentiles }) {
  const { levels, state, price, water_value } = percentiles ?? {};
  // Beside the stores, which have a water value, there are states such as spill.
  const stores = Object.entries(state ?? {}).filter(([name]) =>
    Object.hasOwn(water_value ?? {}, name),
  );
  return [
    percentileCharts(
      levels,
      stores.length > 0 ? Object.fromEntries(stores) : state,
      "Storage percentiles",
      "levels",
      stateUnit,
    ),
    percentileCharts(levels, price, "Price percentiles", "steps", () => result.units.price),
    percentileCharts(levels, water_value, "Water value percentiles", "steps", worthUnit),
  ];
}

function waterValueCharts({ water_value }) {
  const mostCurves = 6;
  return tabsOf(water_value, ({ periods, levels, values }, state) => ({
    title: "Water values",
    unit: worthUnit(state),
    kind: "levels",
    height: 230,
    note: "What one more unit in store is worth.",
    axis: new NumberAxis(levels, stateLabel(state)),
    traces: values
      .map((curve, i) => traceOf(`period ${periods[i]}`, curve))
      .filter((_, i) => i % Math.ceil(values.length / mostCurves) === 0),
  })).filter((chart) => chart.traces.length > 0);
}

// With one state the map runs over the periods; with two there is a map of both for each period.
function decisionPanel({ decision_map }) {
  const title = "Decision map";
  const levelsOf = (state, levels) => ({
    label: stateLabel(state),
    texts: Array.from(levels, (level) => readable(level, 3)),
  });
  const views = Object.entries(decision_map ?? {}).flatMap(([state, map]) => {
    const view = (tab, across, columns) => ({
      tab,
      unit: stateUnit(state),
      note: `How the policy changes ${state} within a period, from each level at its start. Grey cells have no feasible plan.`,
      build: () =>
        heatMap({
          title,
          unit: stateUnit(state),
          across,
          up: levelsOf(state, map.levels),
          cells: columns.map((column) => [...Series.of(column).values]),
        }),
    });
    return map.other
      ? map.values.map((plane, i) =>
          view(`${state}, period ${map.periods[i]}`, levelsOf(map.other, map.other_levels), plane),
        )
      : [view(state, { label: "period", texts: Array.from(map.periods, String) }, map.values)];
  });
  return views.length > 0 && panel(title, views.slice(0, mostTabs));
}

/** Panels on the shared time axis. */
function methodPanelsInTime(details, axis) {
  const groups = [forecastCharts(details), tariffCharts(details), ...spreadCharts(details)];
  return groups.map((charts) => chartPanel(axis, charts));
}

/** Panels with an axis of their own. */
function methodPanels(details) {
  const makers = [sweepCharts, errorCharts, runCharts, convergenceCharts, boundCharts, waterValueCharts];
  return [...makers.map((make) => chartPanel(null, make(details))), decisionPanel(details)];
}
