/** @file What the daemon holds of a tree's past: its span, and the gaps in it. */

import {Failure, fetchGaps} from "./api.js";
import {grid} from "./instant.js";

/** @typedef {import("./api.js").Frame} Frame */
/** @typedef {{from: bigint, to: bigint}} Span */
/** @typedef {Span & {frame: string, others: number}} Gap */
/** @typedef {Span & {frame: Frame, others: number}} Stream Frames that share their stamps. */

const INSTANTS = 1000; // about one for each pixel of the slider
const STREAMS_AT_ONCE = 4;

/**
 * Joints that are sent together have the same gaps, so only the first of them is asked about.
 * @param {import("./forest.js").Node[]} nodes
 * @returns {Stream[]}
 */
function streamsOf(nodes) {
  /** @type {Map<string, Stream>} */
  const streams = new Map();
  for (const {frame} of nodes) {
    if (frame.oldest && frame.newest) {
      const key = `${frame.oldest} ${frame.newest} ${frame.samples} ${frame.publishers}`;
      const stream = streams.get(key) ||
        {frame, from: BigInt(frame.oldest), to: BigInt(frame.newest), others: -1};
      stream.others++;
      streams.set(key, stream);
    }
  }
  return [...streams.values()];
}

export class Past {
  constructor() {
    /** @type {Stream[]} */
    this.streams = [];
    /** @type {Span|null} from the oldest sample of any frame to the newest */
    this.span = null;
    /** @type {Map<string, Span[]>} the gaps between a stream's samples, by its first frame */
    this.found = new Map();
    this.next = 0;
  }

  /** @param {import("./forest.js").Node[]} nodes of one tree */
  setTree(nodes) {
    this.streams = streamsOf(nodes);
    this.span = this.streams.length === 0 ? null : {
      from: this.streams.map(({from}) => from).reduce((a, b) => a < b ? a : b),
      to: this.streams.map(({to}) => to).reduce((a, b) => a > b ? a : b),
    };
    const names = this.streams.map(({frame}) => frame.frame);
    this.found = new Map(names.map((name) => [name, this.found.get(name) || []]));
  }

  /**
   * Asks about only the next few streams, so that a large tree does not burden the daemon.
   * @param {Span} span
   */
  async search({from, to}) {
    for (let i = 0; i < Math.min(STREAMS_AT_ONCE, this.streams.length); i++) {
      const {frame, parent} = this.streams[this.next++ % this.streams.length].frame;
      const answer = await fetchGaps(parent || "", frame, grid(from, to, INSTANTS));
      const gaps = answer instanceof Failure ? [] : answer;
      this.found.set(frame, gaps.map((ends) => ({from: BigInt(ends[0]), to: BigInt(ends[1])})));
    }
  }

  /**
   * Includes the time since a stream fell silent, if others have gone on. As in the daemon, a
   * stream of one or two samples has no gap.
   * @returns {Gap[]}
   */
  gaps() {
    const end = this.span ? this.span.to : 0n;
    return this.streams.flatMap(({frame: listed, to, others}) => {
      const {frame, samples = 0, onDisk, warnings = []} = listed;
      const silent = samples === 0 || warnings.some(({code}) => code === "silent");
      const stopped = to < end && (samples > 2 || onDisk) && silent;
      return [...this.found.get(frame) || [], ...stopped ? [{from: to, to: end}] : []]
        .map((span) => ({...span, frame, others}));
    });
  }
}
