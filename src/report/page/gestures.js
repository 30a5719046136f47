// Pointing shows values, dragging zooms, a double click zooms out. The arrow keys point, too.

const shortestDrag = 8;

function addGestures(chart) {
  const { surface, axis } = chart;
  const selection = html("div", { class: "selection", hidden: "" });
  surface.append(selection);
  let dragStart = null;

  const pixelOf = (event) => {
    const pixel = event.clientX - surface.getBoundingClientRect().left;
    return Math.min(Math.max(pixel, chart.frame.left), chart.frame.right);
  };
  const pointAt = (index, position) => {
    axis.point(index);
    showTooltip(position, ...chart.describe(index));
  };
  const leave = () => {
    axis.point(null);
    hideTooltip();
  };
  const endDrag = () => {
    dragStart = null;
    selection.hidden = true;
  };

  const pointermove = (event) => {
    const pixel = pixelOf(event);
    pointAt(chart.indexAtPixel(pixel), event);
    if (dragStart === null) return;
    selection.hidden = Math.abs(pixel - dragStart) < shortestDrag;
    selection.style.left = `${Math.min(pixel, dragStart)}px`;
    selection.style.width = `${Math.abs(pixel - dragStart)}px`;
  };
  const pointerdown = (event) => {
    if (event.button !== 0) return;
    dragStart = pixelOf(event);
    surface.setPointerCapture(event.pointerId);
    pointermove(event);
  };
  const pointerup = (event) => {
    const ends = [dragStart ?? pixelOf(event), pixelOf(event)].sort((a, b) => a - b);
    endDrag();
    if (ends[1] - ends[0] < shortestDrag) return;
    leave();
    axis.zoom(...ends.map(chart.frame.placeAt));
  };
  const keydown = (event) => {
    if (event.key === "Escape") axis.zoom();
    const move = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!move) return;
    const [first, last] = [chart.frame.left, chart.frame.right - 0.01].map((x) =>
      chart.indexAtPixel(x),
    );
    const index = Math.min(Math.max((axis.cursor ?? first - move) + move, first), last);
    const box = surface.getBoundingClientRect();
    pointAt(index, {
      clientX: box.left + chart.frame.x(axis.end(index)),
      clientY: box.top + box.height / 2,
    });
  };

  fill(
    surface,
    {
      pointermove,
      pointerdown,
      pointerup,
      keydown,
      pointercancel: endDrag,
      pointerleave: whenLeft(leave),
      blur: leave,
      dblclick: () => axis.zoom(),
    },
    [],
  );
}
