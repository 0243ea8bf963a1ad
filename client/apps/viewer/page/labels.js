/** @file Names in the 3D view. They never cover each other, and keep off the axes: where there is
 * no room, the one that matters less is left out. */

/**
 * @typedef {object} Label
 * @property {string} name
 * @property {number} x of its frame's origin
 * @property {number} y
 * @property {string} colour
 * @property {boolean} strong it is bold, and may cover axes rather than be left out
 */

/** @typedef {{x: number, y: number, width: number, place: number}} Box */

const HEIGHT = 16;
const PADDING = 3;
const [TOP, BOTTOM] = [44, 26]; // The buttons and the caption cover this many pixels of the view.
const MAX_CHARACTERS = 36;
const MAX_TRIES = 400;
const AREA_PER_LABEL = 15000; // square pixels; more labels than this would be clutter
const LEAST_LABELS = 14;
const CELL = 8; // the cell size, in pixels, of the grid that records occupied space
const [AXIS, TEXT] = [1, 2];
const FEW = 20; // With up to this many frames, a label may cover axes if it has no other place.
const SPREAD = 26; // With more frames, only one frame within this many pixels gets a label.

/** Offsets from an origin to the middle of its label's nearest side, the best first. */
const PLACES = [
  [-16, 10], [16, 20], [-16, -18], [20, -20], [-30, 36], [30, 40], [-30, -42], [34, -44],
  [-24, 60], [24, 64], [-24, -66], [24, -68], [64, 4], [-64, -4],
];
const NEAR_PLACES = 8; // the others are tried only for a label that must be shown

/** @param {string} name */
function shorten(name) {
  const letters = [...name];
  const half = MAX_CHARACTERS / 2;
  return letters.length <= MAX_CHARACTERS ? name :
    [...letters.slice(0, half), "…", ...letters.slice(-half)].join("");
}

export class Labels {
  /** @param {import("./surface.js").Surface} surface */
  constructor(surface) {
    this.surface = surface;
    /** @type {Map<string, Box>} */
    this.boxes = new Map();
    this.taken = new Uint8Array();
    this.columns = 0;
  }

  /** @param {string} name */
  has(name) {
    return this.boxes.has(name);
  }

  /**
   * The name whose label is at a pixel, or "".
   * @param {number} x
   * @param {number} y
   */
  at(x, y) {
    const hit = [...this.boxes].find(([, box]) =>
      x >= box.x && x <= box.x + box.width && y >= box.y && y <= box.y + HEIGHT);
    return hit ? hit[0] : "";
  }

  /**
   * @param {Label[]} labels the most important first
   * @param {{x: number, y: number}[]} axes points on them
   */
  draw(labels, axes) {
    const {surface, surface: {context, width, height}} = this;
    const before = this.boxes;
    this.boxes = new Map();
    this.columns = Math.ceil(width / CELL) + 1;
    this.taken = new Uint8Array(this.columns * (Math.ceil(height / CELL) + 1));
    for (const {x, y} of axes.filter((point) => point.x >= 0 && point.x < width)) {
      this.taken[Math.floor(y / CELL) * this.columns + Math.floor(x / CELL)] = AXIS;
    }
    context.textAlign = "left";
    context.textBaseline = "middle";
    /** @type {Label[]} */
    const named = [];
    const most = Math.max(width * height / AREA_PER_LABEL, LEAST_LABELS);
    for (let i = 0; i < Math.min(labels.length, MAX_TRIES) && this.boxes.size < most; i++) {
      const label = labels[i];
      if (i === 0 || label.strong !== labels[i - 1].strong) {
        context.font = `${label.strong ? 600 : 400} 12px ${surface.style("sans")}`;
      }
      const insist = label.strong || labels.length <= FEW;
      if (!insist && named.some(({x, y}) => Math.hypot(x - label.x, y - label.y) < SPREAD)) {
        continue;
      }
      const text = shorten(label.name);
      const size = context.measureText(text).width + 2 * PADDING;
      const last = before.get(label.name);
      const places = [last ? last.place : 0, ...PLACES.keys()]
        .filter((place) => insist || place < NEAR_PLACES);
      const box = this.findRoom(label, size, places, AXIS) ||
        (insist && this.findRoom(label, size, places, TEXT));
      if (box) {
        named.push(label);
        this.boxes.set(label.name, box);
        for (const cell of this.cells(box)) {
          this.taken[cell] = TEXT;
        }
        this.write(label, text, box);
      }
    }
  }

  /** @param {Box} box */
  cells({x, y, width}) {
    const cells = [];
    for (let row = Math.floor(y / CELL); row * CELL < y + HEIGHT; row++) {
      for (let column = Math.floor(x / CELL); column * CELL < x + width; column++) {
        cells.push(row * this.columns + column);
      }
    }
    return cells;
  }

  /**
   * @param {Label} label
   * @param {number} width
   * @param {number[]} places to try, in order
   * @param {number} obstacle AXIS to avoid axes and text, TEXT to avoid text alone
   * @returns {Box|undefined}
   */
  findRoom(label, width, places, obstacle) {
    return places.map((place) => {
      const [dx, dy] = PLACES[place];
      const x = Math.round(label.x + dx - (dx < 0 ? width : 0));
      return {x, y: Math.round(label.y + dy - HEIGHT / 2), width, place};
    }).find((box) =>
      box.x >= 0 && box.x + width <= this.surface.width &&
      box.y >= TOP && box.y + HEIGHT <= this.surface.height - BOTTOM &&
      this.cells(box).every((cell) => this.taken[cell] < obstacle));
  }

  /**
   * @param {Label} label
   * @param {string} text
   * @param {Box} box
   */
  write({x, y, colour, strong}, text, box) {
    const {surface, surface: {context}} = this;
    const [dx, dy] = PLACES[box.place];
    surface.pen(colour, 1, 0.35);
    surface.line(x, y, x + dx, y + dy);
    surface.pen("view", 1, strong ? 0.9 : 0.65);
    context.fillRect(box.x, box.y, box.width, HEIGHT);
    surface.pen(colour);
    context.fillText(text, box.x + PADDING, box.y + HEIGHT / 2 + 0.5);
  }
}
