/** @file The daemon's frames as trees, and what is wrong with them. */

/** @typedef {import("./api.js").Frame} Frame */
/** @typedef {"silent"|"contested"|"suspect"|"disconnected"} Fault */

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
export const FAULTS = ["silent", "contested", "suspect", "disconnected"];

const collator = new Intl.Collator("en", {numeric: true});

/**
 * The fault under which one of the daemon's warnings is counted and coloured.
 * @param {string} code
 * @returns {Fault}
 */
export function faultOf(code) {
  if (code === "silent") {
    return "silent";
  }
  return code === "two_publishers" ? "contested" : "suspect";
}

/**
 * @param {Frame} frame
 * @returns {Node}
 */
function makeNode(frame) {
  const faults = (frame.warnings || []).map(({code}) => faultOf(code));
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

  /**
   * The frames of the tree that holds a frame.
   * @param {string} name
   */
  treeOf(name) {
    let root = this.byName.get(name);
    while (root && root.parent && root.depth > root.parent.depth) {
      root = root.parent;
    }
    const first = root ? this.nodes.indexOf(root) : -1;
    return root && first >= 0 ? this.nodes.slice(first, first + root.size) : [];
  }

  /** @param {Fault} fault */
  count(fault) {
    return this.nodes.filter((node) => node.faults.includes(fault)).length;
  }
}
