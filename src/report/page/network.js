// The diagram of the network in one period: prices at the nets, flows on the links.

const priceRamp = [
  [214, 232, 245],
  [250, 236, 170],
  [240, 150, 80],
];
const mostLabelledLinks = 12;

class NetworkDiagram {
  constructor(network, axis) {
    Object.assign(this, { network, axis, frame: network.start ?? 0 });
    this.hasFlows = network.at !== undefined;
    this.leaves = network.nodes.flatMap((node, net) =>
      node.devices.map((device) => ({ ...device, net })),
    );
    const count = network.nodes.length;
    this.layout = layOut(count + this.leaves.length, [
      ...network.links.map((link) => [link.from, link.to, this.leaves.length > 0 ? 1.5 : 1]),
      ...this.leaves.map((leaf, i) => [leaf.net, count + i, 1]),
    ]);
    this.colours = coloursFor(this.leaves);
    const largest = (most, { flow }) => flow.reduce((a, b) => Math.max(a, Math.abs(b)), most);
    this.largestFlow = [...network.links, ...this.leaves].reduce(largest, 0);
    this.picture = svg("svg", { role: "img", "aria-label": "The network" });
    this.key = html("div", { class: "legend" });
    this.when = html("output");
    this.element = html("div", { class: "network" }, this.slider(), this.picture, this.key);
    onWidth(this.key, (width) => requestAnimationFrame(() => this.draw(width)));
  }

  slider() {
    if (!(this.network.at?.length > 1)) return null;
    const input = (event) => {
      this.frame = event.target.valueAsNumber;
      this.draw(this.width);
    };
    const range = { type: "range", min: 0, max: this.network.at.length - 1, value: this.frame };
    return html("label", { class: "slider" }, html("input", { ...range, input }), this.when);
  }

  // On a narrow screen the long side runs down the page.
  place(width) {
    const { points, sizes } = this.layout;
    const isUpright = width < 560 && sizes[0] > 2.2;
    const [across, down] = isUpright ? [sizes[1], sizes[0]] : sizes;
    const margin = [this.leaves.length > 0 ? 64 : 34, 30];
    const breadth = Math.min(width - 2 * margin[0], 260 * across);
    const depth = Math.min(this.leaves.length > 0 ? 100 * down : 130 * down, isUpright ? 760 : 560);
    this.picture.setAttribute("viewBox", `0 0 ${width} ${depth + 2 * margin[1]}`);
    return points.map((point) => {
      const [x, y] = isUpright ? [point[1], point[0]] : point;
      return [width / 2 + (x - 0.5) * breadth, margin[1] + y * depth];
    });
  }

  draw(width) {
    const { nodes, links, at } = this.network;
    this.width = width;
    const points = this.place(width);
    const leafPoints = points.slice(nodes.length);
    const prices = nodes.map((node) => node.price?.[this.frame] ?? NaN);
    const priceRange = [Math.min(...prices), Math.max(...prices)];
    const differ = priceRange[1] - priceRange[0] > 1e-4 * Math.abs(priceRange[1]);
    // Prices that hardly differ get colours that hardly differ.
    priceRange[1] = Math.max(priceRange[1], priceRange[0] + 0.05 * Math.abs(priceRange[0]));
    const shareOf = (price) =>
      differ ? (price - priceRange[0]) / (priceRange[1] - priceRange[0]) : 0;
    this.picture.replaceChildren(
      ...this.leaves.map((leaf, i) =>
        this.wire(leaf, leafPoints[i], points[leaf.net], this.colours[i]),
      ),
      ...links.map((link) => this.link(link, points[link.from], points[link.to])),
      ...nodes.map((node, i) => this.node(node, points[i], prices[i], shareOf(prices[i]))),
      ...this.leaves.map((leaf, i) => this.leaf(leaf, leafPoints[i], this.colours[i])),
    );
    if (this.hasFlows) this.when.textContent = this.axis.describe(at[this.frame]);
    this.drawKey(differ && priceRange);
  }

  drawKey(priceRange) {
    const { units } = result;
    const sample = (look, text) =>
      this.picture.querySelector(`.${look}`) &&
      html(
        "span",
        { class: "key" },
        svg(
          "svg",
          { class: "sample" },
          svg(
            "g",
            { class: look },
            svg("path", { class: "wire", d: "M1 5H21", "stroke-width": 4 }),
          ),
        ),
        text,
      );
    this.key.replaceChildren();
    fill(this.key, {}, [
      this.hasFlows &&
        html(
          "span",
          { class: "key" },
          `Flows in ${units.power}, prices ${units.money ? "in " : ""}${units.price}`,
        ),
      priceRange && rampLegend(priceRamp, ...priceRange.map((price) => readable(price, 4))),
      sample("full", "full"),
      sample("lost", "its outage binds"),
      sample("guarded", "full after an outage"),
      sample("fault", "falls short"),
    ]);
  }

  /** A line as wide as its flow, with an arrow where there is any. */
  wire(item, from, to, look) {
    const flow = item.flow[this.frame] ?? 0;
    const share = Math.abs(flow) / this.largestFlow || 0;
    const thickness = 1.2 + 6 * Math.sqrt(share);
    const middle = [0, 1].map((c) => (from[c] + to[c]) / 2);
    const turn =
      (Math.atan2(to[1] - from[1], to[0] - from[0]) * 180) / Math.PI + (flow < 0 ? 180 : 0);
    const transform = `translate(${middle}) rotate(${turn}) scale(${4 + thickness})`;
    return svg(
      "g",
      { class: look },
      svg("path", { class: "wire", d: pathThrough([from, to]), "stroke-width": thickness }),
      share > 1e-6 && svg("path", { class: "arrow", d: "M1 0L-1 1V-1Z", transform }),
    );
  }

  /** The outages that bind on a link or within a zone: their look, and a tooltip's rows. */
  outagesOf(item) {
    const outages = item.outages.filter(({ frame }) => frame === this.frame);
    const looks = new Set(outages.map(({ lost }) => (lost ? "lost" : "guarded")));
    const pairs = new Map(outages.map((each) => [`${each.outage}\n${each.line}`, each]));
    return {
      look: [...looks].join(" "),
      rows: [...pairs.values()].map(({ outage, line }) => ({
        name: `loss of ${shortened(outage, 18)}`,
        text: `fills ${shortened(line, 18)}`,
      })),
    };
  }

  link(link, from, to) {
    const outages = this.outagesOf(link);
    const [flow, full] = [link.flow[this.frame], link.full[this.frame]];
    const name = link.count > 1 ? `${link.name} and ${link.count - 1} more` : link.name;
    const ends = [link.from, link.to].map((net) => shortened(this.network.nodes[net].name, 18));
    const describe = () => [
      name,
      !this.hasFlows
        ? []
        : [
            {
              name: (flow < 0 ? [...ends].reverse() : ends).join(" → "),
              text: withUnit(Math.abs(flow), result.units.power),
            },
            ...(full > 0
              ? [{ name: "full", text: link.count > 1 ? `${full} of ${link.count}` : "yes" }]
              : []),
            ...outages.rows,
          ],
    ];
    const group = this.wire(
      link,
      from,
      to,
      `link ${full > 0 ? "full" : ""} ${link.fault ? "fault" : ""} ${outages.look}`,
    );
    const isSteep = Math.abs(to[1] - from[1]) > Math.abs(to[0] - from[0]) / 2;
    const label =
      this.network.links.length <= mostLabelledLinks &&
      svg(
        "text",
        {
          class: isSteep ? "beside" : "",
          x: (from[0] + to[0]) / 2 + (isSteep ? 14 : 0),
          y: (from[1] + to[1]) / 2 + (isSteep ? 4 : -14),
        },
        link.count === 1 && shortened(name, 16),
        this.hasFlows && ` ${readable(Math.abs(flow), 3)}`,
      );
    const target = svg("path", { class: "target", d: pathThrough([from, to]) });
    return fill(group, withTooltip(describe), [target, label]);
  }

  node(node, point, price, share) {
    const { units } = result;
    const name = node.count > 1 ? `${node.name} and ${node.count - 1} more` : node.name;
    const full = node.full[this.frame];
    const outages = this.outagesOf(node);
    const describe = () => [
      name,
      !this.hasFlows
        ? []
        : [
            { name: node.count > 1 ? "mean price" : "price", text: withUnit(price, units.price) },
            { name: "supply", text: withUnit(node.supply[this.frame], units.power) },
            { name: "demand", text: withUnit(node.demand[this.frame], units.power) },
            ...(full > 0 ? [{ name: "full links within", text: String(full) }] : []),
            ...outages.rows,
          ],
    ];
    const hasRoom = this.network.nodes.length <= this.width / 40;
    const lines = [
      (hasRoom || Number.isNaN(price)) && shortened(name, hasRoom ? 18 : 6),
      !Number.isNaN(price) && readable(price, hasRoom ? 4 : 3),
    ];
    const look = `net ${node.fault ? "fault" : ""} ${full > 0 ? "full" : ""} ${outages.look}`;
    const box = labelBox(point, lines, look, describe);
    box.firstChild.setAttribute("fill", blend(priceRamp, share));
    return box;
  }

  leaf(leaf, point, colour) {
    const flow = leaf.flow[this.frame];
    const rows = [
      { name: flow < 0 ? "takes" : "gives", text: withUnit(Math.abs(flow), result.units.power) },
    ];
    const describe = () => [`${leaf.name} (${leaf.type})`, this.hasFlows ? rows : []];
    const lines = [
      shortened(leaf.name, this.width < 560 ? 16 : 26),
      this.hasFlows && readable(Math.abs(flow), 4),
    ];
    return labelBox(point, lines, `device ${colour} ${leaf.fault ? "fault" : ""}`, describe);
  }
}

function labelBox([x, y], texts, look, describe) {
  const lines = texts.filter((text) => text);
  const width = 14 + 6.6 * Math.max(2, ...lines.map((text) => text.length));
  const height = 8 + 14 * lines.length;
  return svg(
    "g",
    { class: look, transform: `translate(${x} ${y})`, ...withTooltip(describe) },
    svg("rect", {
      x: -width / 2,
      y: -height / 2,
      width,
      height,
      rx: look.startsWith("net") ? 11 : 3,
    }),
    lines.map((text, i) => svg("text", { y: 15 + 14 * i - height / 2 }, text)),
  );
}

/** Of a tangle: the links that are ever full, those that hold it together, and the strongest. */
function mainLinks({ nodes, links }) {
  const most = Math.ceil(1.7 * nodes.length);
  if (links.length <= Math.max(most, 30)) return links;
  const strength = (link) => link.flow.reduce((sum, flow) => sum + Math.abs(flow), 0);
  let parts = nodes.map((_, i) => i);
  return [...links]
    .sort((a, b) => strength(b) - strength(a))
    .filter((link, rank) => {
      const [from, to] = [parts[link.from], parts[link.to]];
      parts = parts.map((part) => (part === to ? from : part));
      return (
        from !== to ||
        rank < most - nodes.length / 2 ||
        link.fault ||
        link.outages.length > 0 ||
        link.full.some((full) => full > 0)
      );
    });
}

function networkPanel(network, axis) {
  const nets = network.nodes.reduce((sum, node) => sum + node.count, 0);
  const links = mainLinks(network);
  const note = [
    nets > network.nodes.length &&
      `The ${readable(nets)} nets are merged into ${network.nodes.length} zones of neighbours with like prices.`,
    links.length < network.links.length &&
      `The weakest ${network.links.length - links.length} connections are left out.`,
  ]
    .filter((sentence) => sentence)
    .join(" ");
  const build = () => new NetworkDiagram({ ...network, links }, axis).element;
  return nets > 0 && panel("Network", [{ note, build }]);
}
