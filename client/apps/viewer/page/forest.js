/** @file The daemon's frames as trees, and what is wrong with them. */

/** @typedef {import("./api.js").Frame} Frame */
/** @typedef {"silent"|"contested"|"disconnected"} Fault */

/**
 * @typedef {object} Node
 * @property {string} name
 * @property {Frame} frame
 * @property {Node|null} parent
 * @property {Node[]} children
 * @property {number} depth
 * @property {number} size how many frames its subtree has, itself included
 * @property {Fault[]} faults
 * @property {number} faultsBelow how many of its descendants have a fault
 */

/** @type {Fault[]} */
export const FAULTS = ["silent", "contested", "disconnected"];

const SILENT_SECONDS = 1;
const SILENT_PERIODS = 5;

const collator = new Intl.Collator("en", {numeric: true});

/**
 * A frame at rest is not silent, because nothing is wrong with a robot that was only loaded. A
 * frame that has counted as static since it was reparented is not silent either.
 * @param {Frame} frame
 */
function isSilent({samples, rest, age, rate}) {
  if (samples === undefined || rest === "static" || (samples === 0 && rest !== "none")) {
    return false;
  }
  return samples === 0 || typeof age !== "number" ||
    age > Math.max(SILENT_SECONDS, rate ? SILENT_PERIODS / rate : 0);
}

/**
 * @param {Frame} frame
 * @returns {Node}
 */
function makeNode(frame) {
  /** @type {Fault[]} */
  const faults = [];
  if (isSilent(frame)) {
    faults.push("silent");
  }
  if (frame.publishers && frame.publishers.length > 1) {
    faults.push("contested");
  }
  const name = frame.frame;
  return {name, frame, parent: null, children: [], depth: 0, size: 1, faults, faultsBelow: 0};
}

/**
 * Lists parents before children, and siblings by name. It does not recurse, because a chain may be
 * deeper than the stack.
 * @param {Node[]} roots
 */
function walk(roots) {
  const order = [];
  const stack = [...roots].reverse();
  for (let node = stack.pop(); node; node = stack.pop()) {
    order.push(node);
    for (let i = node.children.length - 1; i >= 0; i--) {
      stack.push(node.children[i]);
    }
  }
  return order;
}

export class Forest {
  /** @param {Frame[]} frames */
  constructor(frames) {
    /** @type {Map<string, Node>} */
    this.byName = new Map(frames.map((frame) => [frame.frame, makeNode(frame)]));
    /** @type {Node[]} the largest tree first */
    this.roots = [];
    for (const node of [...this.byName.values()].sort((a, b) => collator.compare(a.name, b.name))) {
      node.parent = this.byName.get(node.frame.parent || "") || null;
      (node.parent ? node.parent.children : this.roots).push(node);
    }
    for (const node of walk(this.roots).reverse()) {
      if (node.parent) {
        node.parent.size += node.size;
        node.parent.faultsBelow += node.faultsBelow + Math.min(node.faults.length, 1);
      }
    }
    this.roots.sort((a, b) => b.size - a.size);
    this.roots.slice(1).forEach((root) => root.faults.push("disconnected"));
    this.nodes = walk(this.roots);
    for (const node of this.nodes) {
      if (node.parent) {
        node.depth = node.parent.depth + 1;
      }
    }
  }

  /** @param {Fault} fault */
  count(fault) {
    return this.nodes.filter((node) => node.faults.includes(fault)).length;
  }
}
