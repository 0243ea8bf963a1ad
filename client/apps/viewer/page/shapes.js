/** @file Triangles to draw, and those of URDF's box, cylinder and sphere. Each of the three is
 * centred and 1 across. */

/** @typedef {import("./camera.js").Vector} Vector */

/**
 * @typedef {object} Part Triangles that share a material.
 * @property {Float32Array} vertices as `mesh_vertex` in client/formats/meshes/pack.h
 * @property {Uint32Array} indices
 * @property {Vector[]} outline points that span it, for the camera to keep in sight
 * @property {number[]} [colour] sRGB and opacity
 * @property {ImageBitmap} [image]
 */

/** The size of a vertex, in words of 4 bytes. */
export const VERTEX_WORDS = 9;
const COLOUR_WORD = 8;
const SIDES = 40;

/**
 * The corners of the box around the vertices.
 * @param {Float32Array} vertices
 * @returns {Vector[]}
 */
export function outlineOf(vertices) {
  const ends = [0, 1, 2].map((axis) => {
    let [least, most] = [Infinity, -Infinity];
    for (let i = axis; i < vertices.length; i += VERTEX_WORDS) {
      least = vertices[i] < least ? vertices[i] : least;
      most = vertices[i] > most ? vertices[i] : most;
    }
    return [least, most];
  });
  return ends[0].flatMap((x) => ends[1].flatMap((y) => ends[2].map((z) => [x, y, z])));
}

/**
 * Turns profiles about z. Edges within a profile are smooth, and edges between them are sharp.
 * @param {number[][][]} profiles each point is a radius, a height, and the same of its normal
 * @param {number[][]} turns the angle of each edge, and that of its normal
 * @returns {Part}
 */
function revolve(profiles, turns) {
  /** @type {number[][]} */
  const points = [];
  /** @type {number[]} */
  const indices = [];
  for (const profile of profiles) {
    profile.forEach(([radius, z, outward, upward], row) => turns.forEach(([at, facing], i) => {
      const [here, below] = [points.length, points.length - turns.length];
      if (row > 0 && i > 0 && at !== turns[i - 1][0]) {
        indices.push(below - 1, below, here, below - 1, here, here - 1);
      }
      points.push([radius * Math.cos(at), radius * Math.sin(at), z,
        outward * Math.cos(facing), outward * Math.sin(facing), upward]);
    }));
  }
  const vertices = new Float32Array(points.length * VERTEX_WORDS);
  const words = new Uint32Array(vertices.buffer);
  points.forEach((point, i) => {
    vertices.set(point, i * VERTEX_WORDS);
    words[i * VERTEX_WORDS + COLOUR_WORD] = 0xffffffff;
  });
  return {vertices, indices: Uint32Array.from(indices), outline: outlineOf(vertices)};
}

/** @param {number} r the distance of the side's edges from the axis */
const prism = (r) => [
  [[0, -0.5, 0, -1], [r, -0.5, 0, -1]],
  [[r, -0.5, 1, 0], [r, 0.5, 1, 0]],
  [[r, 0.5, 0, 1], [0, 0.5, 0, 1]],
];

const ROUND = Array.from({length: SIDES + 1}, (_, i) => Array(2).fill(2 * Math.PI * i / SIDES));
const SQUARE = [0, 1, 2, 3].flatMap((side) =>
  [-0.5, 0.5].map((end) => [(side + end) * Math.PI / 2, side * Math.PI / 2]));
const MERIDIAN = ROUND.slice(0, SIDES / 2 + 1).map(([angle]) =>
  [Math.sin(angle) / 2, -Math.cos(angle) / 2, Math.sin(angle), -Math.cos(angle)]);

export const SHAPES = {
  box: revolve(prism(Math.SQRT1_2), SQUARE),
  cylinder: revolve(prism(0.5), ROUND),
  sphere: revolve([MERIDIAN], ROUND),
};
