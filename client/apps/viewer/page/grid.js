/** @file What gives the view its bearings: the ground grid and the compass. */

import {along, dot} from "./camera.js";
import {roundStep} from "./format.js";

/** @typedef {import("./camera.js").Camera} Camera */
/** @typedef {import("./surface.js").Surface} Surface */

export const AXES = ["x", "y", "z"];
const UNIT = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
const PIECES = 6; // each half of a grid line fades out in this many steps

/**
 * Draws the fixed frame's plane z = 0, as a disc below the camera's centre that fades at its rim.
 * @param {Surface} surface
 * @param {Camera} camera
 * @returns {number} the side of a cell, in metres
 */
export function drawGrid(surface, camera) {
  const radius = camera.distance * 0.6;
  const step = roundStep(radius / 22);
  for (const axis of [0, 1]) {
    const across = 1 - axis;
    const first = Math.ceil((camera.centre[across] - radius) / step);
    for (let i = 0; i < 2 * radius / step; i++) {
      const middle = [camera.centre[0], camera.centre[1], 0];
      middle[across] = (first + i) * step;
      const aside = (middle[across] - camera.centre[across]) / radius;
      const half = Math.sqrt(Math.max(1 - aside ** 2, 0));
      const strength = first + i === 0 ? 1 : (first + i) % 5 === 0 ? 0.7 : 0.35;
      for (let piece = -PIECES; piece < PIECES; piece++) {
        const from = along(middle, piece / PIECES * half * radius, UNIT[axis]);
        const ends = camera.segment(from, along(from, half * radius / PIECES, UNIT[axis]));
        if (ends) {
          const fade = 1 - Math.hypot(aside, (piece + 0.5) / PIECES * half);
          surface.pen("grid", 1, strength * Math.min(Math.max(fade * 1.4, 0), 1));
          surface.line(ends[0].x, ends[0].y, ends[1].x, ends[1].y);
        }
      }
    }
  }
  return step;
}

/**
 * Draws the fixed frame's axes in a corner.
 * @param {Surface} surface
 * @param {Camera} camera
 */
export function drawCompass(surface, camera) {
  const {context} = surface;
  const [x, y] = [surface.width - 42, surface.height - 38];
  context.font = `600 11px ${surface.style("sans")}`;
  context.textAlign = "center";
  context.textBaseline = "middle";
  AXES.forEach((name, i) => {
    const [dx, dy] = [dot(UNIT[i], camera.right), -dot(UNIT[i], camera.up)];
    surface.pen(name, 2);
    surface.line(x, y, x + 21 * dx, y + 21 * dy);
    context.fillText(name, x + 30 * dx, y + 30 * dy);
  });
}
