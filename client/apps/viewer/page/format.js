/** @file Numbers as people read them. */

/**
 * With a fixed count of decimals, and no minus sign on a zero.
 * @param {number} value
 * @param {number} decimals
 */
export function fixed(value, decimals) {
  const text = Math.abs(value) < 1e9 ? value.toFixed(decimals) : value.toExponential(decimals);
  return Number(text) === 0 ? text.replace("-", "") : text;
}

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds < 0.9995) {
    return `${Math.round(seconds * 1000)} ms`;
  }
  if (seconds < 120) {
    return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  }
  return seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${Math.round(seconds / 3600)} h`;
}

/** @param {number} hertz */
export const rate = (hertz) => `${hertz < 10 ? hertz.toPrecision(2) : Math.round(hertz)} Hz`;

/** @param {number} metres */
export function length(metres) {
  const [factor, unit] = metres >= 1000 ? [1e-3, "km"] : metres >= 1 ? [1, "m"] :
    metres >= 0.01 ? [100, "cm"] : [1000, "mm"];
  return `${Number((metres * factor).toPrecision(4))} ${unit}`;
}

/**
 * @param {number} n
 * @param {string} noun
 */
export const count = (n, noun) => `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;

/**
 * Rounds up to the next number in the series ..., 0.2, 0.5, 1, 2, 5, 10, 20, ...
 * @param {number} least
 */
export function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((step) => step * power >= least) || 10);
}
