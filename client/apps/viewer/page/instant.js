/** @file Instants, which are nanoseconds. They are BigInts, because a number cannot hold them. */

const BILLION = 1000000000n;
const [LEAST, MOST] = [-(2n ** 63n), 2n ** 63n - 1n];
/** Stamps from 2001 on are taken for dates, and earlier ones for a simulation's seconds. */
const FIRST_DATE = BILLION * BILLION;

/** @param {number} seconds */
export const nanoseconds = (seconds) => BigInt(Math.round(seconds * 1e9));

/** @param {bigint} span */
export const seconds = (span) => Number(span) / 1e9;

/**
 * @param {bigint} instant
 * @param {bigint} [from]
 * @param {bigint} [to]
 */
export const clamp = (instant, from = LEAST, to = MOST) =>
  instant < from ? from : instant > to ? to : instant;

/**
 * @param {string} text decimal seconds
 * @returns {bigint|null}
 */
export function parseInstant(text) {
  const match = /^\s*(-?)(\d{1,10})(?:\.(\d{0,9}))?\s*$/.exec(text);
  const instant = match && BigInt(match[1] + match[2] + (match[3] || "").padEnd(9, "0"));
  return instant !== null && instant === clamp(instant) ? instant : null;
}

/**
 * Decimal seconds with every digit, as the command line takes them.
 * @param {bigint} instant
 */
export function instantText(instant) {
  const digits = String(instant).replace("-", "").padStart(10, "0");
  const text = `${digits.slice(0, -9)}.${digits.slice(-9)}`.replace(/\.?0*$/, "");
  return instant < 0 ? `-${text}` : text;
}

/**
 * A local date and time, or seconds, to the millisecond.
 * @param {bigint} instant
 */
export function clockText(instant) {
  if (instant < FIRST_DATE) {
    return `${seconds(instant).toFixed(3)} s`;
  }
  const date = new Date(Number(instant / 1000000n));
  const local = new Date(date.getTime() - date.getTimezoneOffset() * 60000);
  return local.toISOString().slice(0, -1).replace("T", " ");
}

/**
 * Evenly spaced instants that cover a span. They are multiples of their step, so they stay the same
 * while the span slides, and what is drawn from them does not flicker.
 * @param {bigint} from
 * @param {bigint} to
 * @param {number} most how many there may be
 */
export function grid(from, to, most) {
  let step = 1n;
  while (step * BigInt(most - 4) < to - from) {
    step *= 2n;
  }
  const [first, last] = [clamp(from & -step), clamp((to & -step) + step)];
  return {from: first, to: last, step, count: Math.max(Number((last - first) / step) + 1, 2)};
}
