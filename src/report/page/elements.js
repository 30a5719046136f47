// Building the page. A string among the children always becomes a text node, never markup.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else element.setAttribute(name, value);
  }
  element.append(...children.flat(2).filter((child) => child));
  return element;
}

function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function shortened(text, most) {
  const letters = [...text];
  return letters.length > most ? letters.slice(0, most - 1).join("") + "…" : text;
}

/** Calls `draw(width)` once the element has a width, and whenever that changes. */
function onWidth(element, draw) {
  let drawn = 0;
  new ResizeObserver(() => {
    if (element.clientWidth === drawn || element.clientWidth === 0) return;
    drawn = element.clientWidth;
    queueMicrotask(() => draw(drawn));
  }).observe(element);
}

/** A titled block. With several views, each `{tab, unit, note, build}`, buttons choose one. */
function panel(title, views) {
  const unit = html("span", { class: "unit" });
  const body = html("div");
  const built = [];
  const show = (index) => {
    const view = views[index];
    built[index] ??= html(
      "div",
      {},
      view.build(),
      view.note && html("p", { class: "note" }, view.note),
    );
    body.replaceChildren(built[index]);
    unit.textContent = view.unit ?? "";
    tabs.forEach((tab, i) => tab.setAttribute("aria-pressed", i === index));
  };
  const tabs = views.map((view, i) =>
    html("button", { click: () => show(i) }, shortened(view.tab || "–", 30)),
  );
  show(0);
  const heading = html("h2", {}, title, " ", unit);
  const choice = views.length > 1 && html("div", { class: "tabs" }, tabs);
  return html("section", { class: "panel" }, html("header", {}, heading, choice), body);
}
