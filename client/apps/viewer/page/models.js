/** @file Fetches the models of `frametree view --model`, as parts that hang on frames. */

import {compose, IDENTITY} from "./affine.js";
import {Failure, parse, request} from "./api.js";
import {outlineOf, SHAPES} from "./shapes.js";

/** @typedef {import("./shapes.js").Part} Part */

/**
 * @typedef {object} ModelFile
 * @property {string} path
 * @property {string} prefix
 * @property {{frame: string, shape: number|"box"|"cylinder"|"sphere", matrix: number[],
 *   colour?: number[]}[]} visuals of a URDF; a shape that is a number is a mesh
 * @property {{mesh: number, nodes: string[]}|null} scene of a glTF file, with each node's frame
 */

/** @typedef {{files: ModelFile[], notices: string[], edit: boolean}} Description */

/**
 * @typedef {object} Mesh See client/formats/meshes/import.h.
 * @property {{part: Part, node: number, matrix: number[]}[]} placements
 * @property {number} nodes
 * @property {string[]} warnings
 */

/**
 * @typedef {object} Visual A part on a frame.
 * @property {string} frame
 * @property {Part} part
 * @property {number[]} matrix its pose in the frame
 * @property {number[]} colour
 */

/** @typedef {{path: string, prefix: string, visuals: Visual[], notices: string[]}} Model */

const PLAIN = [0.72, 0.74, 0.78, 1];
const MESH_PATIENCE_MS = 300000; // a large mesh may come over a slow link

/**
 * @param {ArrayBuffer} body
 * @returns {Promise<Mesh>}
 */
async function unpack(body) {
  const end = body.byteLength - 4;
  /** @type {{parts: {vertices: number[], indices: number[], colour?: number[], image?: number[]}[],
   *   placements: {part: number, node: number, matrix: number[]}[], nodes: number,
   *   warnings: string[]}} */
  const mesh = parse(body.slice(end - new DataView(body).getUint32(end, true), end));
  /** @type {Map<number, ImageBitmap|undefined>} by offset, since parts share images */
  const images = new Map();
  /** @type {Part[]} */
  const parts = [];
  for (const {vertices: v, indices: i, colour, image} of mesh.parts) {
    if (image && !images.has(image[0])) {
      const file = new Blob([new Uint8Array(body, image[0], image[1])]);
      images.set(image[0], await createImageBitmap(file, {premultiplyAlpha: "none"}).catch(() => {
        mesh.warnings.push("a texture is damaged, and is not drawn");
        return undefined;
      }));
    }
    const vertices = new Float32Array(body, v[0], v[1] / 4);
    const indices = new Uint32Array(body, i[0], i[1] / 4);
    const outline = outlineOf(vertices);
    parts.push({vertices, indices, outline, colour, image: image && images.get(image[0])});
  }
  const placements = mesh.placements.map((each) => ({...each, part: parts[each.part]}));
  return {...mesh, placements: placements.filter(({part}) => part.indices.length > 0)};
}

/**
 * @param {ModelFile} file
 * @param {Mesh[]} meshes by number
 * @returns {Model}
 */
function assemble({path, prefix, visuals: listed, scene}, meshes) {
  /** @type {Set<string>} */
  const notices = new Set();
  /** @param {number} number */
  const placementsOf = (number) => {
    meshes[number].warnings.forEach((warning) => notices.add(`${path}: ${warning}`));
    return meshes[number].placements;
  };
  // As in RViz, a mesh's own material comes before the colour that the URDF gives.
  const visuals = listed.flatMap(({frame, shape, matrix, colour}) =>
    (typeof shape === "number" ? placementsOf(shape) : [{part: SHAPES[shape], matrix: IDENTITY}])
      .map(({part, matrix: inMesh}) =>
        ({frame, part, matrix: compose(matrix, inMesh), colour: part.colour || colour || PLAIN})));
  if (scene && scene.nodes.length !== meshes[scene.mesh].nodes) {
    notices.add(`${path}: it is not drawn, because its meshes cannot be matched with its nodes`);
  } else if (scene) {
    for (const {part, node} of placementsOf(scene.mesh)) {
      const colour = part.colour || PLAIN;
      visuals.push({frame: scene.nodes[node], part, matrix: IDENTITY, colour});
    }
  }
  return {path, prefix, visuals, notices: [...notices]};
}

/**
 * @param {ModelFile[]} files
 * @returns {Promise<Model[]|Failure>}
 */
export async function fetchModels(files) {
  /** @type {Mesh[]} */
  const meshes = [];
  const shapes = files.flatMap(({visuals, scene}) => [...visuals.map((v) => v.shape), scene?.mesh]);
  for (const number of new Set(shapes)) {
    if (typeof number === "number") {
      const body = await request("mesh", {number}, MESH_PATIENCE_MS);
      if (body instanceof Failure) {
        return body;
      }
      meshes[number] = await unpack(body);
    }
  }
  return files.map((file) => assemble(file, meshes));
}
