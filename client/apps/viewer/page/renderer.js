/** @file Draws frames: lines to parents, axes, rings and labels. It uses a 2D canvas, so it needs
 * no GPU. */

import {AXES} from "./grid.js";
import {along} from "./camera.js";
import {Labels} from "./labels.js";

/** @typedef {import("./scene.js").Body} Body */

const FEW = 40; // up to this many frames in sight, axes are bold
const MANY = 500; // beyond this many, they are hairlines, which draw much faster
const AXIS_PIXELS = {least: 5, most: 52};

/** Priorities of labels. A label that is already placed is preferred, to avoid flicker. */
const [PICKED, HOVERED, FAULTY, PLACED, PLAIN] = [0, 1, 2, 3, 4];

export class Renderer {
  /** @param {import("./scene.js").Scene} scene */
  constructor(scene) {
    this.scene = scene;
    this.surface = scene.surface;
    this.camera = scene.camera;
    this.labels = new Labels(scene.surface);
    this.showLabels = true;
    this.showAxes = true;
    /** The user's factor on the length of axes. */
    this.axisScale = 1;
    /** @type {{x: number, y: number}[]} points on the axes drawn, for labels to keep off */
    this.covered = [];
  }

  /** @param {Body[]} bodies */
  paint(bodies) {
    const seen = bodies.filter(({pixel}) => this.camera.sees(pixel, AXIS_PIXELS.most));
    this.covered = seen.map(({pixel}) => pixel);
    if (this.showAxes) {
      this.drawLinks(bodies);
      this.drawAxes(seen);
    }
    this.drawChosen(seen);
    this.drawMarks(seen);
  }

  /**
   * @param {Body|undefined} from
   * @param {Body|undefined} to
   */
  connect(from, to) {
    const ends = from && to && this.camera.segment(from.origin, to.origin);
    if (ends) {
      this.surface.line(ends[0].x, ends[0].y, ends[1].x, ends[1].y);
    }
  }

  /** @param {Body[]} bodies */
  drawLinks(bodies) {
    const {surface, scene} = this;
    if (bodies.length > MANY) {
      surface.pen("link", 1 / devicePixelRatio, 0.4);
    } else {
      surface.pen("link", bodies.length > FEW ? 1.25 : 2, 0.75);
    }
    for (const body of bodies) {
      this.connect(body, scene.parentOf(body));
    }
  }

  /**
   * Axes show direction only: a frame's scale does not change their length.
   * @param {Body} body
   * @param {number} axis
   * @param {number} least pixels
   * @returns {import("./camera.js").Pixel} its tip
   */
  drawAxis({origin, offset, pixel}, axis, least) {
    const direction = this.scene.vector(offset + 3 * axis);
    const metresPerPixel = pixel.depth / this.camera.focal;
    const wanted = this.scene.axisLength / metresPerPixel;
    const pixels = this.axisScale * Math.min(Math.max(wanted, least), AXIS_PIXELS.most);
    const factor = pixels * metresPerPixel / Math.hypot(...direction);
    const tip = this.camera.project(along(origin, factor, direction));
    if (tip.depth > 0) {
      this.surface.line(pixel.x, pixel.y, tip.x, tip.y);
    }
    return tip;
  }

  /**
   * @param {Body} body
   * @param {number} width
   * @param {number} least
   */
  drawTriad(body, width, least) {
    AXES.forEach((colour, axis) => {
      this.surface.pen(colour, width);
      const [{x, y}, tip] = [body.pixel, this.drawAxis(body, axis, least)];
      for (const part of [0.25, 0.5, 0.75, 1]) {
        this.covered.push({x: x + part * (tip.x - x), y: y + part * (tip.y - y)});
      }
    });
    this.surface.pen("text");
    this.surface.circle(body.pixel, width * 0.9).fill();
  }

  /** @param {Body[]} seen */
  drawAxes(seen) {
    const {surface} = this;
    if (seen.length > MANY) {
      AXES.forEach((colour, axis) => {
        surface.pen(colour, 1 / devicePixelRatio);
        seen.forEach((body) => this.drawAxis(body, axis, AXIS_PIXELS.least));
      });
    } else {
      for (const body of [...seen].sort((a, b) => b.pixel.depth - a.pixel.depth)) {
        this.drawTriad(body, seen.length > FEW ? 1.75 : 2.5, 2 * AXIS_PIXELS.least);
      }
    }
  }

  /** @param {Body[]} seen */
  drawChosen(seen) {
    const {surface, scene} = this;
    surface.pen("source", 1.25, 0.9);
    surface.context.setLineDash([5, 5]);
    this.connect(scene.bodies.get(scene.choice.source), scene.bodies.get(scene.choice.target));
    surface.context.setLineDash([]);
    for (const body of seen) {
      if (body.name === scene.choice.source || body.name === scene.hovered) {
        this.drawTriad(body, 3.5, AXIS_PIXELS.most);
      }
    }
  }

  /**
   * @param {Body} body
   * @returns {import("./labels.js").Label & {rank: number, depth: number}}
   */
  labelOf({name, pixel: {x, y}}) {
    const {choice: {source, target}, forest, hovered} = this.scene;
    const node = forest.byName.get(name);
    /** @type {string|undefined} */
    let colour = node && node.parent ? node.faults[node.faults.length - 1] : undefined;
    const plain = this.labels.has(name) ? PLACED : PLAIN;
    let rank = name === hovered ? HOVERED : colour ? FAULTY : plain;
    if (source && (name === source || name === target)) {
      [colour, rank] = [name === source ? "source" : "target", PICKED];
    }
    const depth = node ? node.depth : 0;
    return {name, x, y, colour: colour || "text", strong: rank < FAULTY, rank, depth};
  }

  /** @param {Body[]} seen */
  drawMarks(seen) {
    const {surface} = this;
    const labels = seen.map((body) => this.labelOf(body));
    for (const label of labels.filter(({rank}) => rank <= FAULTY)) {
      surface.pen(label.colour, label.strong ? 2 : 1.25);
      if (label.strong || seen.length <= MANY) {
        surface.circle(label, label.strong ? 8 : 6).stroke();
      } else {
        surface.context.fillRect(label.x - 1.5, label.y - 1.5, 3, 3);
      }
    }
    labels.sort((a, b) => a.rank - b.rank || a.depth - b.depth);
    this.labels.draw(labels.filter(({strong}) => strong || this.showLabels), this.covered);
  }
}
