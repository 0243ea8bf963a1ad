/** @file The paths that chosen frames took, in the fixed frame, up to the instant that is shown. */

import {Failure, fetchTrail} from "./api.js";
import {findInput} from "./dom.js";
import {grid, nanoseconds} from "./instant.js";

/** @typedef {import("./camera.js").Vector} Vector */
/** @typedef {{from: bigint, step: bigint, points: (Vector|null)[]}} Trail null is a gap */

const INSTANTS = 600;
/** The newest stamp that the page knows is a little old, so a live trail reaches beyond it. */
const LEAD = nanoseconds(1);
const SHADES = 12; // a trail fades in this many steps

export class Trails {
  /** @param {import("./choice.js").Choice} choice */
  constructor(choice) {
    this.choice = choice;
    /** @type {Map<string, Trail|Failure>} */
    this.byName = new Map();
  }

  /** @param {import("./past.js").Span|null} held */
  async fetch(held) {
    const {fixed, time, trails} = this.choice;
    const byName = new Map();
    if (held) {
      const end = time ?? held.to;
      const start = end - nanoseconds(Number(findInput("#trail-length").value));
      const from = start > held.from || held.from > end ? start : held.from;
      const instants = grid(from, time ?? end + LEAD, INSTANTS);
      for (const name of trails) {
        const points = await fetchTrail(fixed, name, instants);
        byName.set(name, points instanceof Failure ? points : {...instants, points});
      }
    }
    this.byName = fixed === this.choice.fixed ? byName : new Map();
  }

  /** Why trails are missing. */
  notices() {
    return [...this.byName].flatMap(([name, trail]) =>
      trail instanceof Failure ? [`There is no trail for ${name}: ${trail.message}`] : []);
  }

  /**
   * @param {import("./surface.js").Surface} surface
   * @param {import("./camera.js").Camera} camera
   */
  draw(surface, camera) {
    const {time, trails} = this.choice;
    for (const trail of trails.map((name) => this.byName.get(name))) {
      if (trail && !(trail instanceof Failure)) {
        const past = time === null ? Infinity : Number((time - trail.from) / trail.step) + 1;
        drawPath(surface, camera, trail.points.slice(0, Math.max(past, 0)));
      }
    }
  }
}

/**
 * @param {import("./surface.js").Surface} surface
 * @param {import("./camera.js").Camera} camera
 * @param {(Vector|null)[]} points
 */
function drawPath(surface, camera, points) {
  const {context} = surface;
  for (let shade = 1, i = 1; shade <= SHADES; shade++) {
    surface.pen("trail", 2, 0.15 + 0.85 * shade / SHADES);
    context.beginPath();
    for (; i < points.length * shade / SHADES; i++) {
      const [a, b] = [points[i - 1], points[i]];
      const ends = a && b && camera.segment(a, b);
      if (ends) {
        context.moveTo(ends[0].x, ends[0].y);
        context.lineTo(ends[1].x, ends[1].y);
      }
    }
    context.stroke();
  }
}
