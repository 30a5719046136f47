// A grid of coloured cells, for what a policy decides in each state.

const changeRamp = [
  [179, 88, 6],
  [241, 163, 64],
  [244, 244, 240],
  [103, 169, 207],
  [33, 102, 172],
];

/** `across` and `up` are `{label, texts}`; `cells[column][row]` is a number, or NaN. */
function heatMap({ title, unit, across, up, cells }) {
  const height = 260;
  const largest = Math.max(...cells.flat().filter(Number.isFinite).map(Math.abs), 0);
  const picture = svg("svg", { role: "img", "aria-label": title });
  const surface = html("div", { class: "plot", style: `height: ${height}px` }, picture);

  onWidth(surface, (width) => {
    const [left, bottom] = [plotMargin.left + 18, height - plotMargin.bottom];
    const cellWidth = (width - plotMargin.right - left) / across.texts.length;
    const cellHeight = (bottom - plotMargin.top) / up.texts.length;
    const cell = (value, column, row) =>
      svg("rect", {
        x: left + column * cellWidth,
        y: bottom - (row + 1) * cellHeight,
        width: cellWidth,
        height: cellHeight,
        class: Number.isFinite(value) ? "cell" : "cell void",
        fill: blend(changeRamp, 0.5 + (value / largest || 0) / 2),
        ...withTooltip(() => [
          title,
          [
            { name: across.label, text: across.texts[column] },
            { name: up.label, text: up.texts[row] },
            {
              name: "change",
              text: Number.isFinite(value) ? withUnit(value, unit) : "no feasible plan",
            },
          ],
        ]),
      });
    const labels = (texts, size, room, place) =>
      texts.map((text, i) => i % Math.ceil(room / size) === 0 && svg("text", place(i + 0.5), text));
    picture.setAttribute("viewBox", `0 0 ${width} ${height}`);
    picture.replaceChildren(
      svg(
        "g",
        {},
        cells.map((values, column) => values.map((value, row) => cell(value, column, row))),
      ),
      svg(
        "g",
        { class: "values" },
        labels(up.texts, cellHeight, 26, (i) => ({ x: left - 6, y: bottom - i * cellHeight + 4 })),
      ),
      svg(
        "g",
        { class: "places" },
        labels(across.texts, cellWidth, 44, (i) => ({ x: left + i * cellWidth, y: bottom + 16 })),
        svg("text", { x: (left + width) / 2, y: bottom + 31 }, shortened(across.label, 40)),
        svg(
          "text",
          { transform: `translate(11 ${bottom / 2}) rotate(-90)` },
          shortened(up.label, 34),
        ),
      ),
    );
  });
  const key = rampLegend(
    changeRamp,
    `draws ${readable(largest, 3)}`,
    `stores ${readable(largest, 3)}`,
  );
  return html("div", { class: "chart" }, html("div", { class: "legend" }, key), surface);
}
