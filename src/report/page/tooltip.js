// The one box that shows values under the pointer.

const tooltip = html("div", { class: "tooltip", role: "status", hidden: "" });

/** `rows` are `{name, text, colour}`. The box keeps clear of the pointer and within the window. */
function showTooltip({ clientX, clientY }, title, rows) {
  const lines = rows.map(({ name, text, colour }) =>
    html(
      "tr",
      {},
      html("td", {}, colour && html("i", { class: `swatch ${colour}` }), shortened(name, 40)),
      html("td", {}, text),
    ),
  );
  tooltip.replaceChildren(html("b", {}, shortened(title, 80)), html("table", {}, lines));
  tooltip.hidden = false;
  const { width, height } = tooltip.getBoundingClientRect();
  const room = document.documentElement.clientWidth;
  const left = clientX + 16 + width < room ? clientX + 16 : Math.max(clientX - 16 - width, 4);
  const top = Math.max(Math.min(clientY - height / 2, innerHeight - height - 4), 4);
  tooltip.style.transform = `translate(${Math.round(left)}px, ${Math.round(top)}px)`;
}

function hideTooltip() {
  tooltip.hidden = true;
}

// A finger leaves as soon as it lifts, so what it touched stays until the page scrolls.
function whenLeft(leave) {
  return (event) => event.pointerType !== "touch" && leave();
}

/** Listeners for an element whose tooltip is `describe()`, a title and rows. */
function withTooltip(describe) {
  const show = (event) => showTooltip(event, ...describe());
  return { pointermove: show, pointerdown: show, pointerleave: whenLeft(hideTooltip) };
}

addEventListener("scroll", hideTooltip, { passive: true });
