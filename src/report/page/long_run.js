// The charts of a long run that have an axis of their own: months, single days, and all days.

/** Each month is a bar, with its name beneath its middle. */
class MonthAxis extends TimeAxis {
  hasBars = true;

  month(index) {
    return calendar(this.reading(this.start(index)));
  }

  describe(index) {
    const { month, year } = this.month(index);
    return `${month} ${year}`;
  }

  ticks(width) {
    const [first, last] = [this.indexAt(this.from), this.indexAt(this.to - 1)];
    const count = last - first + 1;
    if (width < 24 * count) return super.ticks(width);
    return Array.from({ length: count }, (_, i) => {
      const { month, year } = this.month(first + i);
      const place = (this.start(first + i) + this.end(first + i)) / 2;
      return { place, text: month, context: i === 0 || month === "Jan" ? year : "" };
    });
  }
}

function panelsOfSet(set, axis, height) {
  return set.charts.map((chart) => chartPanel(axis, [{ ...scheduleChart(chart, axis), height }]));
}

function monthPanels({ months }) {
  return months && panelsOfSet(months, new MonthAxis(months.time), 260);
}

/** The two days stand side by side, with a row for each carrier. */
function dayPanels({ days = [] }) {
  const columns = days.map((set) => panelsOfSet(set, new TimeAxis(set.time), 230));
  const rows = columns[0]?.map((_, carrier) => columns.map((panels) => panels[carrier]));
  return rows && html("div", { class: "days" }, rows);
}

/** Zooming in on days takes the detailed charts along. */
function dailyPanels({ daily }, detailed) {
  if (!daily) return null;
  const axis = new TimeAxis(daily.time);
  axis.addEventListener("zoom", () => detailed.zoom(axis.from, axis.to - 1));
  detailed.addEventListener("zoom", () => axis.isZoomed && !detailed.isZoomed && axis.zoom());
  return panelsOfSet(daily, axis, 220);
}
