/** @file Coarse copies of parts, by vertex clustering: all vertices in one cell of a grid move to
 * their mean, and the triangles that collapse are dropped. */

import {VERTEX_WORDS} from "./shapes.js";

/** @typedef {import("./shapes.js").Part} Part */

const FEW_TRIANGLES = 300; // a part with fewer is left as it is
const [LEAST_CELLS, MOST_CELLS] = [4, 512]; // across a part

/** @type {WeakMap<Part, Map<number, Part>>} by the number of cells */
const made = new WeakMap();

/**
 * Which of the six directions along the axes is nearest to a normal.
 * @param {Float32Array} normal
 */
function facing(normal) {
  const sizes = normal.map(Math.abs);
  const axis = sizes.indexOf(Math.max(...sizes));
  return normal[axis] < 0 ? axis + 3 : axis;
}

/**
 * @param {Part} part
 * @param {number} side of a cell
 * @returns {Part}
 */
function cluster(part, side) {
  const {vertices, indices, outline: [corner]} = part;
  /** @type {Map<number, {sum: number[], count: number, kept: number[]}>} */
  const cells = new Map();
  const cellOf = Array.from({length: vertices.length / VERTEX_WORDS}, (_, i) => {
    const at = vertices.subarray(i * VERTEX_WORDS, i * VERTEX_WORDS + 3);
    const key = at.reduce((k, x, a) => k * 2 * MOST_CELLS + Math.floor((x - corner[a]) / side), 0);
    const cell = cells.get(key) || {sum: [0, 0, 0], count: 0, kept: []};
    cells.set(key, cell);
    at.forEach((x, axis) => cell.sum[axis] += x);
    cell.count++;
    return cell;
  });

  // A cell keeps one vertex for each way that its surfaces face, so that edges stay sharp.
  /** @type {number[]} */
  const sources = [];
  /** @param {number} i */
  const keep = (i) => {
    const {kept} = cellOf[i];
    const way = facing(vertices.subarray(i * VERTEX_WORDS + 3, i * VERTEX_WORDS + 6));
    kept[way] = kept[way] ?? sources.push(i) - 1;
    return kept[way];
  };
  const triangles = [];
  for (let i = 0; i < indices.length; i += 3) {
    const [a, b, c] = [indices[i], indices[i + 1], indices[i + 2]];
    if (cellOf[a] !== cellOf[b] && cellOf[b] !== cellOf[c] && cellOf[c] !== cellOf[a]) {
      triangles.push(keep(a), keep(b), keep(c));
    }
  }

  const fewer = new Float32Array(sources.length * VERTEX_WORDS);
  sources.forEach((source, i) => {
    const {sum, count} = cellOf[source];
    const from = source * VERTEX_WORDS;
    fewer.set(vertices.subarray(from, from + VERTEX_WORDS), i * VERTEX_WORDS);
    fewer.set(sum.map((total) => total / count), i * VERTEX_WORDS);
  });
  return {...part, vertices: fewer, indices: Uint32Array.from(triangles)};
}

/**
 * @param {Part} part
 * @param {number} detail the size, in the part's own units, below which detail may be lost
 */
export function simplified(part, detail) {
  const [least, most] = [part.outline[0], part.outline[part.outline.length - 1]];
  const size = Math.max(...most.map((x, axis) => x - least[axis]));
  const cells = Math.max(2 ** Math.round(Math.log2(size / detail)), LEAST_CELLS);
  if (part.indices.length < 3 * FEW_TRIANGLES || !(cells <= MOST_CELLS)) {
    return part;
  }
  const copies = made.get(part) || new Map();
  made.set(part, copies);
  if (!copies.has(cells)) {
    copies.set(cells, cluster(part, size / cells));
  }
  return /** @type {Part} */ (copies.get(cells));
}
