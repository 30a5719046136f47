// The result as the program packed it.

function unpack(key, value) {
  if (typeof value?.float32 !== "string") return value;
  const text = atob(value.float32);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Float32Array(bytes.buffer);
}

const result = JSON.parse(document.getElementById("result").textContent, unpack);

/** The last index below `length` at which `holds` is true, which it is up to there; else -1. */
function lastWhere(length, holds) {
  let low = -1;
  for (let high = length - 1; low < high;) {
    const middle = Math.ceil((low + high) / 2);
    if (holds(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}

function groupedBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return groups;
}

/** Values along an axis. A thinned series has them only `at` some indices; NaN is a gap. */
class Series {
  constructor(values, at = null, offset = 0) {
    this.values = Array.isArray(values) ? values.map((value) => value ?? NaN) : values;
    this.at = at;
    this.offset = offset;
    this.length = values.length;
  }

  /** From a list of the details, which the program may have thinned to `{at, values}`. */
  static of(list, offset = 0) {
    return list.length === undefined
      ? new Series(list.values, list.at, offset)
      : new Series(list, null, offset);
  }

  index(k) {
    return this.offset + (this.at ? this.at[k] : k);
  }

  /** The position of the value that stands for `index`. */
  find(index) {
    return lastWhere(this.length, (k) => this.index(k) <= index);
  }

  valueAt(index) {
    return index > this.index(this.length - 1) ? NaN : (this.values[this.find(index)] ?? NaN);
  }

  /** The positions of the values that are in view, with one more on each side. */
  inView(axis) {
    const first = this.find(axis.indexAt(axis.from)) - 1;
    const last = this.find(axis.indexAt(axis.to)) + 1;
    return [Math.max(first, 0), Math.min(last, this.length - 1)];
  }
}

const numberFormats = new Map();

/** To `digits` significant digits, or to the last before the point. */
function readable(number, digits = 5) {
  if (!Number.isFinite(number)) return "–";
  const size = Math.abs(number);
  if (size !== 0 && (size < 1e-4 || size >= 1e12)) {
    return Number(number.toPrecision(Math.min(digits, 3)))
      .toExponential()
      .replace(/^-/, "−");
  }
  const shown = Math.max(digits, Math.floor(Math.log10(size)) + 1);
  if (!numberFormats.has(shown)) {
    const options = { maximumSignificantDigits: shown, useGrouping: "min2" };
    numberFormats.set(shown, new Intl.NumberFormat("en", options));
  }
  return (number < 0 ? "−" : "") + numberFormats.get(shown).format(size);
}

function withUnit(number, unit, digits) {
  return `${readable(number, digits)} ${unit ?? ""}`.trim();
}
