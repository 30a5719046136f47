// A sweep's chart: each figure over the first axis, with a line for each setting of the others.

const mostSweepLines = 10;

function sweepCharts({ sweep }) {
  if (!sweep) return [];
  const { axes, table } = sweep;
  const points = axes.reduce((count, axis) => count * axis.size, 1);
  const isWhole = (column) => column?.length === points;
  const [across, ...others] = axes;
  if (across.size < 2 || !axes.every((axis) => isWhole(table[axis.name]))) return [];

  const lines = points / across.size;
  const valueAt = (k) => table[across.name][k * lines];
  const order = Array.from({ length: across.size }, (_, k) => k);
  const isNumeric =
    order.every((k) => Number.isFinite(valueAt(k))) &&
    new Set(order.map(valueAt)).size === across.size;
  if (isNumeric) order.sort((a, b) => valueAt(a) - valueAt(b));
  const places = order.map((k) => (isNumeric ? valueAt(k) : k + 1));
  const shortName = (name) => name.split(".").pop();
  const nameOf = (line) =>
    others.map(({ name }) => `${shortName(name)} ${table[name][line]}`).join(", ");
  const note =
    (isNumeric ? "" : order.map((k) => `${k + 1} is ${valueAt(k)}`).join(", ") + ". ") +
    (lines > mostSweepLines ? `The first ${mostSweepLines} of ${lines} lines are drawn.` : "");

  const figures = Object.entries(table).filter(
    ([name, column]) =>
      !axes.some((axis) => axis.name === name) && isWhole(column) && column.some(Number.isFinite),
  );
  return tabsOf(Object.fromEntries(figures), (column, name) => ({
    title: "Sweep",
    kind: "levels",
    unit: name.startsWith("cost") ? result.units.money : "",
    height: 280,
    fromZero: false,
    note,
    axis: new NumberAxis(places, across.name),
    traces: Array.from({ length: Math.min(lines, mostSweepLines) }, (_, line) =>
      traceOf(
        nameOf(line) || name,
        order.map((k) => column[k * lines + line] ?? NaN),
      ),
    ),
  }));
}
