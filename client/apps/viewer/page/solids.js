/** @file The models' visuals, each at the pose of its frame.
 *
 * Without a GPU, a detailed robot takes a good part of a second to draw. Where drawing is that
 * slow, a picture that keeps changing is drawn as a draft, and in full once it stands still. */

import {apply, column, compose} from "./affine.js";
import {simplified} from "./simplify.js";
import {Painter} from "./webgl.js";

/** @typedef {import("./camera.js").Camera} Camera */
/** @typedef {import("./models.js").Visual} Visual */
/** @typedef {import("./shapes.js").Part} Part */

const SLOW_MS = 40;
const SLOW_TIMES = 2; // The first picture is slow anywhere, because it uploads the meshes.
const STILL_MS = 600;
const DRAFT_PIXELS = 8; // a draft loses detail below about this size

export class Solids {
  /** @param {import("./surface.js").Surface} surface */
  constructor(surface) {
    this.surface = surface;
    /** @type {Visual[]} */
    this.visuals = [];
    /** @type {{visual: Visual, pose: number[]}[]} those with a pose in the fixed frame */
    this.placed = [];
    this.wanted = true;
    /** @type {{full: Painter|null, draft: Painter|null}} */
    this.painters = {full: null, draft: null};
    /** @type {Painter|null} the one that holds the picture, if that is still valid */
    this.painted = null;
    /** The camera and the size for which it was painted. */
    this.viewKey = "";
    this.slowTimes = 0;
    this.refineTimer = 0;
  }

  /** @param {Visual[]} visuals */
  setVisuals(visuals) {
    this.visuals = visuals;
    if (visuals.length > 0 && !this.painters.full) {
      this.painters.full = this.createPainter(true);
    }
  }

  /** @param {boolean} antialias */
  createPainter(antialias) {
    return Painter.create(antialias, () => {
      this.painted = null;
      this.surface.redraw();
    });
  }

  get canDraw() {
    return Boolean(this.painters.full?.isReady);
  }

  /** @param {(frame: string) => import("./affine.js").Affine|null} poseOf */
  place(poseOf) {
    this.placed = [];
    this.painted = null;
    for (const visual of this.painters.full ? this.visuals : []) {
      const pose = poseOf(visual.frame);
      if (pose) {
        this.placed.push({visual, pose: compose(pose, visual.matrix)});
      }
    }
  }

  /** Points in the fixed frame that span all that is drawn. */
  outline() {
    return (this.wanted ? this.placed : [])
      .flatMap(({visual, pose}) => visual.part.outline.map((point) => apply(pose, point)))
      .filter((point) => point.every(Number.isFinite));
  }

  /** @param {Camera} camera */
  draw(camera) {
    const {surface, painters} = this;
    if (!this.wanted || !this.canDraw || this.placed.length === 0) {
      return;
    }
    const viewKey = String([camera.view(), surface.canvas.width, surface.canvas.height]);
    const changed = !this.painted || viewKey !== this.viewKey;
    this.viewKey = viewKey;
    if (changed && this.slowTimes >= SLOW_TIMES) {
      painters.draft = painters.draft || this.createPainter(false);
      clearTimeout(this.refineTimer);
      this.refineTimer = setTimeout(() => {
        this.refineTimer = 0;
        surface.redraw();
      }, STILL_MS);
    }
    const isDraft = this.refineTimer !== 0 && Boolean(painters.draft?.isReady);
    const painter = /** @type {Painter} */ (isDraft ? painters.draft : painters.full);
    const mustPaint = changed || painter !== this.painted;
    const start = performance.now();
    if (mustPaint) {
      this.paint(painter, camera, isDraft);
    }
    surface.context.globalAlpha = 1;
    surface.context.drawImage(painter.canvas, 0, 0, surface.width, surface.height);
    if (mustPaint && !isDraft) {
      this.slowTimes = performance.now() - start > SLOW_MS ? this.slowTimes + 1 : 0;
    }
  }

  /**
   * Draws what is opaque with one call for each part, and then the rest from back to front.
   * @param {Painter} painter
   * @param {Camera} camera
   * @param {boolean} isDraft
   */
  paint(painter, camera, isDraft) {
    const view = camera.view();
    /** @type {Map<Part, number[]>} */
    const opaque = new Map();
    const translucent = [];
    for (const {visual, visual: {colour}, pose} of this.placed) {
      const seen = compose(view, pose);
      const depth = depthOf(visual.part, seen);
      const part =
        isDraft ? simplified(visual.part, draftDetail(camera, seen, depth)) : visual.part;
      if (colour[3] < 1) {
        translucent.push({part, instance: [...seen, ...colour], depth});
      } else {
        const instances = opaque.get(part) || [];
        instances.push(...seen, ...colour);
        opaque.set(part, instances);
      }
    }
    painter.begin(isDraft ? this.surface : this.surface.canvas, camera);
    opaque.forEach((instances, part) => painter.draw(part, instances));
    painter.setBlending(true);
    for (const {part, instance} of translucent.sort((a, b) => b.depth - a.depth)) {
      painter.draw(part, instance);
    }
    this.painted = painter;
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

/**
 * DRAFT_PIXELS in a part's own units.
 * @param {Camera} camera
 * @param {number[]} pose
 * @param {number} depth
 */
function draftDetail(camera, pose, depth) {
  const scale = Math.max(...[0, 1, 2].map((axis) => Math.hypot(...column(pose, axis))));
  return DRAFT_PIXELS * Math.abs(depth) / camera.focal / scale;
}
