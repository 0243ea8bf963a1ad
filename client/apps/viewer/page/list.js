/** @file The tree as a list to search and fold. Only the rows in sight are in the document. */

import {beforePaint, children, find, findInput, instantiate, setText, showText} from "./dom.js";
import {FAULTS, Forest} from "./forest.js";
import {fillRow} from "./row.js";

/** @typedef {import("./forest.js").Node} Node */
/** @typedef {import("./forest.js").Fault} Fault */

const ROW_HEIGHT = 38;
const SPARE_ROWS = 6;
/** A match is shown below at most this many ancestors, so that it is visible in a long chain. */
const CONTEXT_ROWS = 2;

export class List {
  /**
   * @param {import("./choice.js").Choice} choice
   * @param {import("./scene.js").Scene} scene
   */
  constructor(choice, scene) {
    this.choice = choice;
    this.scene = scene;
    this.element = find("#tree");
    this.search = findInput("#search");
    this.forest = new Forest([]);
    /** @type {Node[]} */
    this.rows = [];
    /** @type {Set<string>} */
    this.folded = new Set();
    /** @type {Fault|null} */
    this.only = null;
    /** The name of the row that the keys act on. */
    this.cursor = "";
    this.redraw = beforePaint(() => this.draw());
    this.listen();
  }

  listen() {
    const {element} = this;
    new ResizeObserver(this.redraw).observe(element);
    element.addEventListener("scroll", this.redraw);
    element.addEventListener("click", (event) => this.onClick(event));
    element.addEventListener("keydown", (event) => this.onKey(event));
    element.addEventListener("dblclick", (event) => this.scene.centreOn(frameAt(event)));
    element.addEventListener("mouseover", (event) => this.scene.hover(frameAt(event)));
    element.addEventListener("mouseleave", () => this.scene.hover(""));
    this.search.addEventListener("input", () => this.filterChanged());
    find("#fold").addEventListener("click", () => {
      const branches = this.forest.nodes.filter((node) => node.parent && node.size > 1);
      this.folded = new Set(this.folded.size > 0 ? [] : branches.map((node) => node.name));
      this.update();
    });
    for (const fault of FAULTS) {
      find(`#only-${fault}`).addEventListener("click", () => {
        this.only = this.only === fault ? null : fault;
        this.filterChanged();
      });
    }
  }

  /** @param {Forest} forest */
  setForest(forest) {
    this.forest = forest;
    this.update();
  }

  /** Unfolds branches, so that no match is hidden. */
  filterChanged() {
    this.folded.clear();
    this.element.scrollTop = 0;
    this.update();
  }

  /** @returns {(node: Node) => boolean} */
  matcher() {
    const words = this.search.value.toLowerCase().split(/\s+/).filter(Boolean);
    return ({name, frame, faults}) => (!this.only || faults.includes(this.only)) &&
      words.every((word) => [name, frame.joint ? frame.joint.name : "", ...frame.publishers || []]
        .some((text) => text.toLowerCase().includes(word)));
  }

  update() {
    const {nodes} = this.forest;
    const wanted = new Set(nodes.filter(this.matcher()));
    for (const match of [...wanted]) {
      for (let up = match.parent; up && match.depth - up.depth <= CONTEXT_ROWS; up = up.parent) {
        wanted.add(up);
      }
    }
    this.rows = [];
    for (let i = 0; i < nodes.length; i += this.folded.has(nodes[i].name) ? nodes[i].size : 1) {
      if (wanted.has(nodes[i])) {
        this.rows.push(nodes[i]);
      }
    }
    find("#rows").style.height = `${this.rows.length * ROW_HEIGHT}px`;
    find("#no-match").hidden = this.rows.length > 0 || nodes.length === 0;
    setText(find("#fold"), this.folded.size > 0 ? "Expand" : "Collapse");
    for (const fault of FAULTS) {
      const count = this.forest.count(fault);
      const button = find(`#only-${fault}`);
      const text = `${count.toLocaleString("en")} ${fault}`;
      showText(button, count > 0 || this.only === fault ? text : "");
      button.setAttribute("aria-pressed", String(this.only === fault));
    }
    this.redraw();
  }

  draw() {
    const {scrollTop, clientHeight} = this.element;
    const first = Math.max(0, Math.floor(scrollTop / ROW_HEIGHT) - SPARE_ROWS);
    const end = Math.ceil((scrollTop + clientHeight) / ROW_HEIGHT) + SPARE_ROWS;
    const shown = this.rows.slice(first, end);
    const matches = this.matcher();
    this.element.removeAttribute("aria-activedescendant");
    children(find("#rows"), shown.length, () => instantiate("#row")).forEach((row, i) => {
      const node = shown[i];
      fillRow(row, node, this.choice, !this.folded.has(node.name));
      row.id = `row-${first + i}`;
      row.style.top = `${(first + i) * ROW_HEIGHT}px`;
      row.style.height = `${ROW_HEIGHT}px`;
      row.classList.toggle("context", !matches(node));
      if (row.classList.toggle("cursor", node.name === this.cursor)) {
        this.element.setAttribute("aria-activedescendant", row.id);
      }
    });
  }

  /**
   * Unfolds the way to a frame, and scrolls to it.
   * @param {string} name
   */
  reveal(name) {
    const node = this.forest.byName.get(name);
    for (let up = node && node.parent; up; up = up.parent) {
      this.folded.delete(up.name);
    }
    this.cursor = name;
    this.update();
    const top = this.rows.findIndex((row) => row === node) * ROW_HEIGHT;
    if (top >= 0) {
      const {scrollTop, clientHeight} = this.element;
      this.element.scrollTop = Math.min(top, Math.max(scrollTop, top + ROW_HEIGHT - clientHeight));
    }
  }

  /** @param {string} name */
  toggle(name) {
    if (!this.folded.delete(name)) {
      this.folded.add(name);
    }
    this.update();
  }

  /** @param {MouseEvent} event */
  onClick(event) {
    const clicked = /** @type {HTMLElement} */ (event.target);
    const name = frameAt(event);
    if (!name) {
      return;
    }
    this.cursor = name;
    if (clicked.matches("[aria-expanded] .twisty")) {
      this.toggle(name);
    } else if (clicked.dataset.action === "trail") {
      this.choice.toggleTrail(name);
    } else {
      this.choice.set({[clicked.dataset.action || (event.shiftKey ? "target" : "source")]: name});
    }
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    if (this.rows.length === 0 || event.ctrlKey || event.metaKey || event.altKey) {
      return;
    }
    const at = this.rows.findIndex((row) => row.name === this.cursor);
    const {name, parent, size} = this.rows[Math.max(at, 0)];
    const above = parent ? parent.name : name;
    const isFolded = this.folded.has(name);
    /** @param {number} to */
    const go = (to) => this.reveal(this.rows[Math.min(Math.max(to, 0), this.rows.length - 1)].name);
    /** @type {Record<string, () => void>} */
    const actions = {
      ArrowDown: () => go(at + 1),
      ArrowUp: () => go(at - 1),
      Home: () => go(0),
      End: () => go(Infinity),
      ArrowRight: () => isFolded ? this.toggle(name) : go(at + 1),
      ArrowLeft: () => size > 1 && !isFolded ? this.toggle(name) : this.reveal(above),
      Enter: () => this.choice.set({source: name}),
      t: () => this.choice.set({target: name}),
      f: () => this.choice.set({fixed: name}),
      r: () => this.choice.toggleTrail(name),
    };
    if (event.key in actions) {
      event.preventDefault();
      actions[event.key]();
    }
  }
}

/**
 * The name of the frame whose row an event came from, or "".
 * @param {Event} event
 */
function frameAt(event) {
  const row = /** @type {Element} */ (event.target).closest(".row");
  return row && row.getAttribute("data-frame") || "";
}
