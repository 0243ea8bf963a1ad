/** @file Affine transforms, each as 12 numbers: the x, y and z axes, and then the origin. */

import {along, dot} from "./camera.js";

/** @typedef {ArrayLike<number>} Affine */
/** @typedef {import("./camera.js").Vector} Vector */

export const IDENTITY = [1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0];

/**
 * @param {Vector} a
 * @param {Vector} b
 */
export const cross = (a, b) =>
  [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];

/**
 * @param {Affine} a
 * @param {number} i 0 to 2 for an axis, 3 for the origin
 */
export const column = (a, i) => [a[3 * i], a[3 * i + 1], a[3 * i + 2]];

/**
 * @param {Affine} a
 * @param {Vector} vector
 * @param {number} [w] 1 for a point, 0 for a direction
 */
export function apply(a, [x, y, z], w = 1) {
  return [
    a[0] * x + a[3] * y + a[6] * z + a[9] * w,
    a[1] * x + a[4] * y + a[7] * z + a[10] * w,
    a[2] * x + a[5] * y + a[8] * z + a[11] * w,
  ];
}

/**
 * The transform that applies `b` and then `a`.
 * @param {Affine} a
 * @param {Affine} b
 */
export function compose(a, b) {
  const result = new Array(12);
  for (let i = 0; i < 12; i += 3) {
    for (let row = 0; row < 3; row++) {
      const origin = i === 9 ? a[9 + row] : 0;
      result[i + row] = a[row] * b[i] + a[3 + row] * b[i + 1] + a[6 + row] * b[i + 2] + origin;
    }
  }
  return result;
}

/**
 * The pose `b` as seen from the pose `a`. It is not finite if `a` is singular.
 * @param {Affine} a
 * @param {Affine} b
 */
export function relative(a, b) {
  const [x, y, z, origin] = [0, 1, 2, 3].map((i) => column(a, i));
  const rows = [cross(y, z), cross(z, x), cross(x, y)];
  const determinant = dot(x, rows[0]);
  return [column(b, 0), column(b, 1), column(b, 2), along(column(b, 3), -1, origin)]
    .flatMap((vector) => rows.map((row) => dot(row, vector) / determinant));
}
