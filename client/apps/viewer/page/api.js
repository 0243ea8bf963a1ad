/** @file What the page asks of the program that serves it. All paths are relative, so they carry
 * the key where the page's own address has one. */

/**
 * @typedef {object} Frame
 * @property {string} frame
 * @property {string|null} parent
 * @property {"root"|"static"|"dynamic"|"joint"} kind
 * @property {string} [joint] the joint's name
 * @property {"pose"|"none"|"static"} [rest] what a dynamic frame gives while it has no sample
 * @property {boolean} [restored] its sample is from before the daemon's start
 * @property {number} [samples] this and the rest are for moving frames only
 * @property {number} [rate] Hz; 0 with fewer than two samples
 * @property {number|null} [age] seconds since a sample arrived
 * @property {string[]} [publishers]
 * @property {Warning[]} [warnings]
 */

/**
 * @typedef {object} Warning Something that the daemon finds wrong with a frame.
 * @property {string} code
 * @property {string} evidence
 * @property {string|null} advice
 */

/**
 * @typedef {object} Poses Every frame of one tree in the fixed frame, from one state of the daemon.
 * @property {string[]} names
 * @property {Float64Array} matrices STRIDE numbers a frame; NaN where it has no pose
 */

/**
 * @typedef {object} Lookup
 * @property {number[]} translation
 * @property {number} distance
 * @property {number[][]} matrix
 * @property {number[]} [rotation] absent, as is `rpy`, where the transform has shear
 * @property {number[]} [rpy]
 * @property {number[]} [scale]
 * @property {boolean} at_rest
 * @property {boolean} restored
 */

/** A pose is its x, y and z axes and then its origin, three numbers each. */
export const STRIDE = 12;
export const ORIGIN = 9;

const PATIENCE_MS = 15000;

/** A request that failed. */
export class Failure extends Error {
  /**
   * @param {string} code one of the daemon's, or "forbidden", "http" or "no_viewer"
   * @param {string} message
   */
  constructor(code, message) {
    super(message);
    this.code = code;
  }
}

/**
 * @param {string} path
 * @param {Record<string, string>} query
 * @returns {Promise<ArrayBuffer|Failure>}
 */
async function get(path, query) {
  const abort = new AbortController();
  const timer = setTimeout(() => abort.abort(), PATIENCE_MS);
  try {
    const url = `api/${path}?${new URLSearchParams(query)}`;
    const response = await fetch(url, {signal: abort.signal});
    if (response.ok) {
      return await response.arrayBuffer();
    }
    if (response.headers.get("Content-Type") !== "application/json") {
      return new Failure(response.status === 403 ? "forbidden" : "http", await response.text());
    }
    const {code, message} = await response.json();
    return new Failure(code, message);
  } catch (error) {
    return new Failure("no_viewer", "The program that serves this page does not answer.");
  } finally {
    clearTimeout(timer);
  }
}

const utf8 = new TextDecoder("utf-8", {ignoreBOM: true});

/** @returns {Promise<Frame[]|Failure>} */
export async function fetchFrames() {
  const body = await get("frames", {});
  return body instanceof Failure ? body : JSON.parse(utf8.decode(body));
}

/**
 * @param {string} target
 * @param {string} source
 * @returns {Promise<Lookup|Failure>}
 */
export async function fetchLookup(target, source) {
  const body = await get("lookup", {target, source});
  return body instanceof Failure ? body : JSON.parse(utf8.decode(body));
}

/**
 * @param {string} target
 * @returns {Promise<Poses|Failure>}
 */
export async function fetchPoses(target) {
  const body = await get("poses", {target});
  if (body instanceof Failure) {
    return body;
  }
  // For each frame: its name, a NUL, and its pose as little-endian doubles.
  const [bytes, view] = [new Uint8Array(body), new DataView(body)];
  const matrices = new Float64Array(Math.floor(bytes.length / 8));
  const names = [];
  let filled = 0;
  for (let at = 0; at < bytes.length;) {
    const end = bytes.indexOf(0, at);
    names.push(utf8.decode(bytes.subarray(at, end)));
    for (at = end + 1; filled < names.length * STRIDE; at += 8) {
      matrices[filled++] = view.getFloat64(at, true);
    }
  }
  return {names, matrices: matrices.subarray(0, filled)};
}

/** Repeats a request, one at a time, and not while the page is hidden. */
export class Poller {
  /** @param {() => Promise<number>} step asks once; gives the milliseconds until the next time */
  constructor(step) {
    this.step = step;
    this.hurried = false;
    this.wake = () => {};
  }

  async run() {
    for (;;) {
      await new Promise(requestAnimationFrame);
      this.hurried = false;
      const start = performance.now();
      const period = await this.step();
      const spent = performance.now() - start;
      // Pause at least as long as the answer took, so that a huge tree cannot occupy the daemon.
      const rest = this.hurried ? 0 : Math.max(period - spent, Math.min(spent, 2000));
      await new Promise((resolve) => {
        this.wake = () => resolve(null);
        setTimeout(this.wake, rest);
      });
    }
  }

  /** Repeats the request without the usual pause. */
  hurry() {
    this.hurried = true;
    this.wake();
  }
}
