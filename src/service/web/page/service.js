// The service's page. It asks for the status every few seconds, and shows the report's charts of
// the plan in a frame. Names only ever become text nodes.

const healthWords = { ok: "Running", alarm: "Running, with an alarm", starting: "Starting", safe: "Safe mode" };
const intentWords = {
  self_consume: "Self-consumption",
  charge_at_least: "Charge",
  discharge_at_least: "Discharge",
  hold: "Hold",
  safe: "Own control",
};

const capitalised = (text) => text[0].toUpperCase() + text.slice(1);
const shown = (number, options) => number.toLocaleString("en", options).replace("-", "−");
const rounded = (number) => shown(number + 0, { maximumSignificantDigits: 3 });
const money = (number) =>
  shown(Math.round(100 * number) / 100 + 0, { minimumFractionDigits: 2, maximumFractionDigits: 2 });
const clockOf = (time) => time.slice(11, 16);

function ago(seconds) {
  if (seconds === null) return "never read";
  if (seconds < 120) return `${seconds} s ago`;
  return seconds < 7200 ? `${Math.floor(seconds / 60)} min ago` : `${Math.floor(seconds / 3600)} h ago`;
}

function figure(label, value, unit, note) {
  return html(
    "div",
    { class: "figure" },
    html("span", {}, label),
    html("p", {}, html("b", {}, value), " ", unit),
    note && html("small", {}, note),
  );
}

function deviceFigure([device, { intent, power, until, reason }], units) {
  const detail = power === null ? "" : `${rounded(power)} ${units.power} until ${clockOf(until)}`;
  return figure(device, intentWords[intent], detail, reason);
}

function costFigures({ so_far: soFar, units }) {
  if (!soFar?.periods) return [];
  const since = `since ${soFar.since.slice(0, 10)} ${clockOf(soFar.since)}`;
  const more = Math.round(10 * soFar.more_in_store) / 10;
  const stored = `, with ${Math.abs(more)} ${units.power}h ${more < 0 ? "less" : "more"} in store`;
  const rule = (cost) =>
    `against ${money(cost)} under the self-consumption rule${more === 0 ? "" : stored}`;
  return [
    figure("Cost so far", money(soFar.cost), units.currency, `${since}, if the set-points were followed`),
    soFar.saving !== null &&
      figure(soFar.saving < 0 ? "Loss" : "Saving", money(Math.abs(soFar.saving)), units.currency, rule(soFar.self_consumption)),
  ];
}

function answer(status) {
  const { name, health, now, commands, alarms, warnings, set_points: setPoints, units } = status;
  const costs = costFigures(status);
  return [
    html("h1", {}, name || "netwatt"),
    html(
      "p",
      { class: "facts" },
      html("span", { class: `status ${health}` }, healthWords[health]),
      html("span", {}, `${now.slice(0, 10)} ${clockOf(now)}`),
      html("span", {}, commands ? "Commands are on" : "Commands are off"),
    ),
    ...alarms.map(({ message }) => html("p", { class: "message", role: "alert" }, capitalised(message))),
    html("div", { class: "devices" }, Object.entries(setPoints).map((each) => deviceFigure(each, units))),
    costs.length > 0 && html("div", { class: "figures" }, costs),
    warnings.length > 0 &&
      html("ul", { class: "warnings", "aria-label": "Warnings" }, warnings.map((warning) => html("li", {}, warning))),
  ].filter((part) => part);
}

function sourceItem({ name, origin, value, unit, age_seconds: age, fault, stale }) {
  const trouble = [stale && "Stale.", fault && capitalised(fault)].filter((part) => part).join(" ");
  return html(
    "li",
    {},
    html("b", {}, name),
    html("span", {}, value === null ? "–" : `${rounded(value)} ${unit}`),
    html("small", {}, origin),
    html("small", {}, ago(age)),
    trouble && html("span", { class: "trouble" }, trouble),
  );
}

// A new frame loads unseen and then takes the old one's place, so that the page does not jump.
function loadCharts(holder) {
  const frame = html("iframe", { src: "plan.html", title: "The plan" });
  frame.style.height = "0";
  frame.addEventListener("load", () => {
    const report = frame.contentDocument;
    if (!report?.querySelector(".timeline")) return frame.remove();
    report.head.append(html("style", {}, "main { padding: 0 0 8px; } main > :not(.timeline) { display: none; }"));
    const fit = () => (frame.style.height = `${report.documentElement.offsetHeight}px`);
    fit();
    new frame.contentWindow.ResizeObserver(fit).observe(report.documentElement);
    while (frame.previousSibling) frame.previousSibling.remove();
  });
  holder.append(frame);
}

function showService() {
  const top = html("section", { class: "answer" });
  const charts = html("section");
  const sources = html("section", { class: "panel" });
  document.body.append(html("main", {}, top, charts, sources));
  let drawnPlan = null;

  function show(status) {
    document.title = status.name ? `${status.name} – netwatt` : "netwatt";
    top.replaceChildren(...answer(status));
    sources.hidden = status.sources.length === 0;
    sources.replaceChildren(html("h2", {}, "Sources"), html("ul", { class: "sources" }, status.sources.map(sourceItem)));
    const plan = ["ok", "alarm"].includes(status.health) ? status.plans : null;
    if (plan === null) charts.replaceChildren();
    else if (plan !== drawnPlan) loadCharts(charts);
    drawnPlan = plan;
  }

  // What was last shown may not hold any more, so none of it stays.
  function showSilence() {
    const message = "The service does not answer, so its set-points have expired or soon will.";
    top.replaceChildren(html("h1", {}, "netwatt"), html("p", { class: "message", role: "alert" }, message));
    charts.replaceChildren();
    sources.hidden = true;
    drawnPlan = null;
  }

  async function refresh() {
    const status = await fetch("api/v1/status", { signal: AbortSignal.timeout(10000) })
      .then((response) => (response.ok ? response.json() : null))
      .catch(() => null);
    setTimeout(refresh, 3000);
    if (status) show(status);
    else showSilence();
  }
  refresh();
}

showService();
