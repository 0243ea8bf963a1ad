/** @file The models' visuals, each at the pose of its frame. */

import {apply, compose} from "./affine.js";
import {Painter} from "./webgl.js";

/** @typedef {import("./models.js").Visual} Visual */
/** @typedef {import("./shapes.js").Part} Part */
/** @typedef {(frame: string) => import("./affine.js").Affine|null} PoseOf */

export class Solids {
  /** @param {import("./surface.js").Surface} surface */
  constructor(surface) {
    this.surface = surface;
    /** @type {Visual[]} */
    this.visuals = [];
    /** @type {Painter|null} */
    this.painter = null;
    this.wanted = true;
    /** @type {{visual: Visual, pose: number[]}[]} those with a pose in the fixed frame */
    this.placed = [];
  }

  /** @param {Visual[]} visuals */
  setVisuals(visuals) {
    this.visuals = visuals;
    if (visuals.length > 0 && !this.painter) {
      this.painter = Painter.create(this.surface.redraw);
    }
  }

  get canDraw() {
    return this.painter !== null && !this.painter.gl.isContextLost();
  }

  /** @param {PoseOf} poseOf */
  place(poseOf) {
    this.placed = [];
    for (const visual of this.wanted && this.canDraw ? this.visuals : []) {
      const pose = poseOf(visual.frame);
      if (pose) {
        this.placed.push({visual, pose: compose(pose, visual.matrix)});
      }
    }
  }

  /** Points in the fixed frame that span all that is drawn. */
  outline() {
    return this.placed.flatMap(({visual, pose}) => visual.part.outline.map((at) => apply(pose, at)))
      .filter((point) => point.every(Number.isFinite));
  }

  /**
   * Draws what is opaque with one call for each part, and then the rest from back to front.
   * @param {import("./camera.js").Camera} camera
   */
  draw(camera) {
    const {painter, surface} = this;
    if (!painter || this.placed.length === 0) {
      return;
    }
    const view = camera.view();
    /** @type {Map<Part, number[]>} */
    const opaque = new Map();
    const translucent = [];
    for (const {visual: {part, colour}, pose} of this.placed) {
      const seen = compose(view, pose);
      if (colour[3] < 1) {
        translucent.push({part, instance: [...seen, ...colour], depth: depthOf(part, seen)});
      } else {
        const instances = opaque.get(part) || [];
        instances.push(...seen, ...colour);
        opaque.set(part, instances);
      }
    }
    painter.begin(surface.canvas, camera);
    opaque.forEach((instances, part) => painter.draw(part, instances));
    painter.setBlending(true);
    for (const {part, instance} of translucent.sort((a, b) => b.depth - a.depth)) {
      painter.draw(part, instance);
    }
    surface.context.globalAlpha = 1;
    surface.context.drawImage(painter.canvas, 0, 0, surface.width, surface.height);
  }
}

/**
 * How far ahead of the camera the middle of a part is.
 * @param {Part} part
 * @param {number[]} pose in the camera's axes
 */
function depthOf({outline}, pose) {
  return (apply(pose, outline[0])[2] + apply(pose, outline[outline.length - 1])[2]) / 2;
}
