// Places the nodes of a graph so that their distances match those along its edges. The method is
// that of Zheng, Pawar and Goodman, "Graph Drawing by Stochastic Gradient Descent".

/** Every pair of nodes as `[a, b, distance]`. Parts that are not connected lie side by side. */
function graphDistances(count, edges) {
  const nodes = [...Array(count).keys()];
  const distance = nodes.map((a) => nodes.map((b) => (a === b ? 0 : Infinity)));
  for (const [a, b, length] of edges) distance[a][b] = distance[b][a] = length;
  for (const via of nodes) {
    for (const a of nodes) {
      for (const b of nodes)
        distance[a][b] = Math.min(distance[a][b], distance[a][via] + distance[via][b]);
    }
  }
  const apart = Math.max(...distance.flat().filter(Number.isFinite)) + 1;
  return nodes.flatMap((a) =>
    nodes.slice(0, a).map((b) => [a, b, Math.min(distance[a][b], apart)]),
  );
}

function descend(count, pairs, random) {
  const points = Array.from({ length: count }, () => [random(), random()]);
  const longest = Math.max(1, ...pairs.map((pair) => pair[2]));
  let stress = 0;
  for (let rate = longest ** 2; rate > 0.005; rate *= 0.85) {
    stress = 0;
    for (let i = 0; i < pairs.length; i++) {
      const other = i + Math.floor(random() * (pairs.length - i));
      [pairs[i], pairs[other]] = [pairs[other], pairs[i]];
      const [a, b, wanted] = pairs[i];
      const gap = [points[a][0] - points[b][0], points[a][1] - points[b][1]];
      const length = Math.hypot(gap[0], gap[1]) || 1e-9;
      const pull = (Math.min(rate / wanted ** 2, 1) * (length - wanted)) / (2 * length);
      for (let c = 0; c < 2; c++) {
        points[a][c] -= pull * gap[c];
        points[b][c] += pull * gap[c];
      }
      stress += (length / wanted - 1) ** 2;
    }
  }
  return { points, stress };
}

/** Turns the points so that they spread most along x, and scales both ways to from 0 to 1. */
function alongLongSide(points) {
  const mean = (term) => points.reduce((sum, point) => sum + term(point), 0) / points.length;
  const [x0, y0] = [mean(([x]) => x), mean(([, y]) => y)];
  const angle =
    Math.atan2(
      mean(([x, y]) => 2 * (x - x0) * (y - y0)),
      mean(([x, y]) => (x - x0) ** 2 - (y - y0) ** 2),
    ) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const turned = points.map(([x, y]) => [x * cos + y * sin, y * cos - x * sin]);
  const lows = [0, 1].map((c) => Math.min(...turned.map((point) => point[c])));
  const sizes = [0, 1].map((c) => Math.max(...turned.map((point) => point[c])) - lows[c]);
  const share = (value, c) => (sizes[c] > 0.4 ? (value - lows[c]) / sizes[c] : 0.5);
  return { points: turned.map((point) => point.map(share)), sizes };
}

/** The best of a few tries, the same on every visit. `edges` are `[a, b, length]`. */
function layOut(count, edges) {
  let seed = 1;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const pairs = graphDistances(count, edges);
  const tries = Array.from({ length: 6 }, () => descend(count, pairs, random));
  return alongLongSide(tries.sort((a, b) => a.stress - b.stress)[0].points);
}
