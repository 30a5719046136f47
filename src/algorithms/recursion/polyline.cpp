#include "algorithms/recursion/polyline.hpp"

#include <algorithm>
#include <cmath>

namespace netwatt {
namespace {

// The value at x on the segment that ends at corner `next`; beyond the ends, that of the end.
double value_before(PolylineView f, std::size_t next, double x) {
  if (next == 0) return f.front().y;
  if (next == f.size()) return f.back().y;
  const Corner& left = f[next - 1];
  const Corner& right = f[next];
  if (x >= right.x) return right.y;
  if (x <= left.x) return left.y;
  return left.y + (right.y - left.y) * ((x - left.x) / (right.x - left.x));
}

// Reads a function at points that move little from one to the next.
class PolylineReader {
 public:
  explicit PolylineReader(PolylineView f) : f_(f) {}

  double at(double x) {
    while (next_ < f_.size() && f_[next_].x < x) ++next_;
    while (next_ > 0 && f_[next_ - 1].x >= x) --next_;
    return value_before(f_, next_, x);
  }

 private:
  PolylineView f_;
  std::size_t next_ = 0;
};

// Whether the segment from corner `a` rises no faster than the one from `b`.
bool is_no_steeper(const Corner* a, const Corner* b) {
  return (a[1].y - a[0].y) * (b[1].x - b[0].x) <= (b[1].y - b[0].y) * (a[1].x - a[0].x);
}

// The longest convex stretch at the start of `f`.
PolylineView convex_start(PolylineView f) {
  std::size_t size = std::min<std::size_t>(2, f.size());
  while (size < f.size() && is_no_steeper(&f[size - 2], &f[size - 1])) ++size;
  return f.first(size);
}

void convolve_convex(PolylineView f, PolylineView g, Polyline& result) {
  result.resize(f.size() + g.size() - 1);
  const Corner* a = f.data();
  const Corner* b = g.data();
  for (Corner& corner : result) {
    corner = {a->x + b->x, a->y + b->y};
    if (b == &g.back() || (a != &f.back() && is_no_steeper(a, b))) {
      ++a;
    } else {
      ++b;
    }
  }
}

}  // namespace

bool restrict_polyline(PolylineView f, double low, double high, Polyline& part) {
  const double from = std::max(low, f.front().x);
  const double to = std::min(high, f.back().x);
  const double size = std::max(std::abs(f.front().x), std::abs(f.back().x));
  if (from - to > 1e-12 * size) return false;
  std::size_t next = 0;
  while (next < f.size() && f[next].x <= from) ++next;
  part.assign(1, {std::min(from, high), value_before(f, next, from)});
  if (from >= to) return true;
  for (; f[next].x < to; ++next) part.push_back(f[next]);
  part.push_back({to, value_before(f, next, to)});
  return true;
}

bool add_polylines(PolylineView f, PolylineView g, Polyline& sum) {
  if (!restrict_polyline(f, g.front().x, g.back().x, sum)) return false;
  const Corner first = sum.front();
  const Corner last = sum.back();
  for (const Corner& corner : g) {
    if (first.x < corner.x && corner.x < last.x) sum.push_back(corner);
  }
  std::ranges::sort(sum, {}, &Corner::x);
  PolylineReader one(f);
  PolylineReader other(g);
  for (Corner& corner : sum) corner.y = one.at(corner.x) + other.at(corner.x);
  return true;
}

double normalise_polyline(Polyline& f) {
  const double start = f.front().y;
  double height = 0;
  for (Corner& corner : f) {
    height = std::max(height, std::abs(corner.y));
    corner.y -= start;
  }
  const double rounding = 1e-13 * height;
  const auto lies_on_chord = [&](const Corner& a, const Corner& middle, const Corner& b) {
    const double width = b.x - a.x;
    return std::abs((middle.y - a.y) * width - (b.y - a.y) * (middle.x - a.x)) <= rounding * width;
  };
  std::size_t size = 1;
  for (std::size_t k = 1; k < f.size(); ++k) {
    if (f[k].x <= f[size - 1].x) continue;
    while (size > 1 && lies_on_chord(f[size - 2], f[size - 1], f[k])) --size;
    f[size++] = f[k];
  }
  f.resize(size);
  return start;
}

// The minimum lies at a corner of one of the two.
double cheapest_share(PolylineView f, PolylineView g, double total) {
  const double low = std::clamp(total - f.back().x, g.front().x, g.back().x);
  const double high = std::clamp(total - f.front().x, g.front().x, g.back().x);
  PolylineReader rest(f);
  PolylineReader share(g);
  Corner best{low, rest.at(total - low) + share.at(low)};
  const auto consider = [&](double y, double cost) {
    if (cost < best.y) best = {y, cost};
  };
  consider(high, rest.at(total - high) + share.at(high));
  for (const auto [y, cost] : g) {
    if (low < y && y < high) consider(y, rest.at(total - y) + cost);
  }
  for (const auto [x, cost] : f) {
    if (low < total - x && total - x < high) consider(total - x, cost + share.at(total - x));
  }
  return best.x;
}

// `later` begins within the envelope and ends beyond it. Where either begins or ends, the other is
// no higher, since neighbouring convex stretches share a corner. So the minimum is continuous.
void InfimalConvolution::take_minimum(Polyline& envelope, PolylineView later) {
  std::size_t kept = envelope.size();
  while (kept > 1 && envelope[kept - 1].x > later.front().x) --kept;
  overlap_.assign(envelope.begin() + static_cast<std::ptrdiff_t>(kept - 1), envelope.end());
  envelope.resize(kept);

  std::size_t old_next = 1;
  std::size_t new_next = 1;
  Corner before{later.front().x, value_before(overlap_, old_next, later.front().x)};
  double lead_before = std::min(0.0, before.y - later.front().y);  // By how much `later` is lower.
  while (old_next < overlap_.size() && new_next < later.size()) {
    const double x = std::min(overlap_[old_next].x, later[new_next].x);
    const double old_y = value_before(overlap_, old_next, x);
    const double lead = old_y - value_before(later, new_next, x);
    if ((lead > 0) != (lead_before > 0)) {
      const double share = lead_before / (lead_before - lead);
      envelope.push_back(
          {before.x + share * (x - before.x), before.y + share * (old_y - before.y)});
    }
    const bool is_old_corner = overlap_[old_next].x == x;
    const bool is_new_corner = later[new_next].x == x;
    const bool is_last = is_old_corner && old_next + 1 == overlap_.size();
    if (is_last || (lead > 0 ? is_new_corner : is_old_corner)) {
      envelope.push_back({x, old_y - std::max(0.0, lead)});
    }
    old_next += is_old_corner ? 1 : 0;
    new_next += is_new_corner ? 1 : 0;
    before = {x, old_y};
    lead_before = lead;
  }
  const PolylineView rest =
      new_next < later.size() ? later.subspan(new_next) : PolylineView(overlap_).subspan(old_next);
  envelope.insert(envelope.end(), rest.begin(), rest.end());
}

void InfimalConvolution::with_convex(PolylineView f, PolylineView g, Polyline& result) {
  PolylineView convex = convex_start(f);
  convolve_convex(convex, g, result);
  while (convex.size() < f.size()) {
    f = f.subspan(convex.size() - 1);
    convex = convex_start(f);
    convolve_convex(convex, g, piece_);
    take_minimum(result, piece_);
  }
}

void InfimalConvolution::operator()(PolylineView f, PolylineView g, Polyline& result) {
  PolylineView convex = convex_start(g);
  with_convex(f, convex, result);
  while (convex.size() < g.size()) {
    g = g.subspan(convex.size() - 1);
    convex = convex_start(g);
    with_convex(f, convex, stretch_);
    take_minimum(result, stretch_);
  }
}

}  // namespace netwatt
