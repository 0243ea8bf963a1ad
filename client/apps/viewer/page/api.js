/** @file What the page asks of the program that serves it. All paths are relative, so they carry
 * the key where the page's own address has one. */

/**
 * @typedef {object} Frame
 * @property {string} frame
 * @property {string|null} parent
 * @property {"root"|"static"|"dynamic"|"joint"} kind
 * @property {Joint} [joint]
 * @property {number} [position] a joint's latest
 * @property {number[]} [origin] a joint's rest pose
 * @property {"pose"|"none"|"static"} [rest] what a dynamic frame gives while it has no sample
 * @property {boolean} [restored] its sample is from before the daemon's start
 * @property {number} [samples] this and the rest are for moving frames only
 * @property {number} [rate] Hz; 0 with fewer than two samples
 * @property {number|null} [age] seconds since a sample arrived
 * @property {string[]} [publishers]
 * @property {Warning[]} [warnings]
 * @property {string} [oldest] the stamp of its oldest sample, in memory or on disk
 * @property {string} [newest]
 * @property {boolean} [onDisk] the disk has samples that memory lacks, which `samples` leaves out
 */

/**
 * @typedef {object} Joint
 * @property {string} name
 * @property {"revolute"|"continuous"|"prismatic"} type
 * @property {number[]} axis of unit length
 * @property {number} [lower]
 * @property {number} [upper]
 * @property {{joint: string, multiplier: number, offset: number}} [mimic]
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
 * @property {bigint|null} time null for the latest poses
 * @property {number} inGaps how many of the poses bridge a gap
 */

/**
 * @typedef {object} Transform
 * @property {number[]} translation
 * @property {number} distance
 * @property {number[][]} matrix
 * @property {number[]} [rotation] absent, as is `rpy`, where the transform has shear
 * @property {number[]} [rpy]
 * @property {number[]} [scale]
 */

/** @typedef {Transform & Record<"at_rest"|"restored"|"gap"|"held", boolean>} Lookup */

/**
 * @typedef {{kind: string, parent: string|null, locked: boolean, transform?: Transform,
 *   joint?: Joint}} Definition
 * @typedef {{revision: number, time: string, by: string|null, note: string|null, method: string,
 *   before: Definition|null, after: Definition|null}} Change
 * @typedef {{from: bigint, to: bigint, count: number}} Instants evenly spaced, with both ends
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

/** @typedef {Record<string, string|number|bigint|null>} Query null is left out */

/**
 * @param {string} path
 * @param {Query} query
 * @param {number} [patience] milliseconds
 * @param {RequestInit} [options]
 * @returns {Promise<ArrayBuffer|Failure>}
 */
export async function request(path, query, patience = PATIENCE_MS, options = {}) {
  const abort = new AbortController();
  const timer = setTimeout(() => abort.abort(), patience);
  try {
    const given = Object.entries(query).filter(([, value]) => value !== null);
    const url = `api/${path}?${new URLSearchParams(given.map((pair) => pair.map(String)))}`;
    const response = await fetch(url, {...options, signal: abort.signal});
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

/** @param {ArrayBuffer|Failure} body */
export const parse = (body) => body instanceof Failure ? body : JSON.parse(utf8.decode(body));

/** @returns {Promise<Frame[]|Failure>} */
export const fetchFrames = () => request("frames", {}).then(parse);

/** @returns {Promise<import("./models.js").Description|Failure>} */
export const fetchDescription = () => request("models", {}).then(parse);

/**
 * @param {string} target
 * @param {string} source
 * @param {bigint|null} time
 * @returns {Promise<Lookup|Failure>}
 */
export const fetchLookup = (target, source, time) =>
  request("lookup", {target, source, time}).then(parse);

/**
 * @param {string} target
 * @param {string} source
 * @param {Instants} instants
 * @returns {Promise<(number[]|null)[]|Failure>} the source's origin, or null where it is not known
 */
export const fetchTrail = (target, source, {from, to, count}) =>
  request("trail", {target, source, from, to, count}).then(parse);

/**
 * @param {string} target
 * @param {string} source
 * @param {Instants} instants
 * @returns {Promise<string[][]|Failure>} the ends of each gap that holds one of the instants
 */
export const fetchGaps = (target, source, {from, to, count}) =>
  request("gaps", {target, source, from, to, count}).then(parse);

/**
 * @param {string} source
 * @param {number} revision if it is still the newest, the answer has no `changes`
 * @returns {Promise<{revision: number, changes?: Change[]}|Failure>}
 */
export const fetchLog = (source, revision) => request("log", {source, revision}).then(parse);

/** @param {Record<string, number>} positions */
export const sendJoints = (positions) => request("joints", {}, PATIENCE_MS, {
  method: "POST",
  headers: {"Content-Type": "application/json"},
  body: JSON.stringify(positions),
  referrerPolicy: "same-origin", // Under the page's own policy, some browsers hide its origin.
});

/**
 * @param {string} target
 * @param {bigint|null} time
 * @returns {Promise<Poses|Failure>}
 */
export async function fetchPoses(target, time) {
  const body = await request("poses", {target, time});
  if (body instanceof Failure) {
    return body;
  }
  // api_poses.c describes the bytes.
  const [bytes, view] = [new Uint8Array(body), new DataView(body)];
  const matrices = new Float64Array(Math.floor(bytes.length / 8));
  const names = [];
  let [filled, inGaps] = [0, 0];
  for (let at = 0; at < bytes.length;) {
    const end = bytes.indexOf(0, at);
    names.push(utf8.decode(bytes.subarray(at, end)));
    for (at = end + 1; filled < names.length * STRIDE; at += 8) {
      matrices[filled++] = view.getFloat64(at, true);
    }
    inGaps += time === null ? 0 : bytes[at++];
  }
  return {names, matrices: matrices.subarray(0, filled), time, inGaps};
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
