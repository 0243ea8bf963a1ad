/** @file The 3D view: where the frames are, and where the camera looks. */

import {ORIGIN, STRIDE} from "./api.js";
import {drawCompass, drawGrid} from "./grid.js";
import {between, Camera} from "./camera.js";
import {find, findInput, setText} from "./dom.js";
import {Forest} from "./forest.js";
import * as format from "./format.js";
import {Renderer} from "./renderer.js";
import {Solids} from "./solids.js";
import {Surface} from "./surface.js";
import {Trails} from "./trails.js";

/** @typedef {import("./api.js").Poses} Poses */
/** @typedef {import("./camera.js").Vector} Vector */

/**
 * @typedef {object} Body A frame that has a pose.
 * @property {string} name
 * @property {number} offset of its pose in the matrices
 * @property {Vector} origin
 * @property {import("./camera.js").Pixel} pixel where it was last drawn
 */

const EDGE = 0.08; // of the view's smaller side
const BACK_AWAY = 1.015;
const PICK_PIXELS = 12;
/** @type {Poses} */
const NO_POSES = {names: [], matrices: new Float64Array(), time: null, inGaps: 0};

export class Scene {
  /** @param {import("./choice.js").Choice} choice */
  constructor(choice) {
    this.choice = choice;
    this.camera = new Camera();
    this.surface = new Surface("#scene", () => this.draw());
    this.renderer = new Renderer(this);
    this.solids = new Solids(this.surface);
    this.trails = new Trails(choice);
    this.forest = new Forest([]);
    this.poses = NO_POSES;
    /** The instant has left the daemon's history since these poses came. */
    this.expired = false;
    /** @type {Map<string, Body>} */
    this.bodies = new Map();
    this.hovered = "";
    /** In metres. It is 0 until it is measured, and is reset when frames are added or removed. */
    this.axisLength = 0;
    /** Until the user moves the camera, it keeps the whole tree in sight. */
    this.following = true;
    this.mustFit = true;

    find("#fit").addEventListener("click", () => this.fit());
    find("#axes").addEventListener("input", () => {
      this.renderer.axisScale = 2 ** findInput("#axes").valueAsNumber;
      this.surface.redraw();
    });
    this.addSwitch("#labels", (on) => this.renderer.showLabels = on);
    this.addSwitch("#show-axes", (on) => this.renderer.showAxes = on);
    this.addSwitch("#show-models", (on) => this.solids.wanted = on);
  }

  /**
   * @param {string} selector of a button
   * @param {(on: boolean) => void} set
   */
  addSwitch(selector, set) {
    const button = find(selector);
    button.addEventListener("click", () => {
      const on = button.getAttribute("aria-pressed") !== "true";
      button.setAttribute("aria-pressed", String(on));
      set(on);
      this.surface.redraw();
    });
  }

  /** @param {import("./models.js").Visual[]} visuals */
  setVisuals(visuals) {
    this.solids.setVisuals(visuals);
    this.solids.place((name) => this.poseOf(name));
    find("#show-models").hidden = find("#show-axes").hidden = !this.solids.canDraw;
    this.mustFit = this.mustFit || this.following;
    this.surface.redraw();
  }

  /** @param {Forest} forest */
  setForest(forest) {
    if (forest.nodes.length !== this.forest.nodes.length) {
      this.axisLength = 0;
    }
    this.forest = forest;
    this.surface.redraw();
  }

  /**
   * @param {Poses} poses
   * @returns {boolean} whether anything has changed
   */
  setPoses(poses) {
    const {names, matrices} = poses;
    const old = this.poses;
    const sameFrames = names.length === old.names.length &&
      names.every((name, i) => name === old.names[i]);
    // A paused picture stays, although the history moves on and forgets its instant.
    const expired = sameFrames && poses.time !== null && poses.time === old.time &&
      matrices.some((value, i) => Number.isNaN(value) && !Number.isNaN(old.matrices[i]));
    if (expired !== this.expired || poses.inGaps !== old.inGaps) {
      this.surface.redraw();
    }
    this.expired = expired;
    if (expired) {
      return false;
    }
    this.poses = poses;
    if (sameFrames && matrices.every((value, i) => Object.is(value, old.matrices[i]))) {
      return false;
    }
    const count = this.bodies.size;
    this.bodies = new Map();
    names.forEach((name, i) => {
      const offset = i * STRIDE;
      const origin = this.vector(offset + ORIGIN);
      if (!Number.isNaN(origin[0])) {
        this.bodies.set(name, {name, offset, origin, pixel: {x: 0, y: 0, depth: 0}});
      }
    });
    this.solids.place((name) => this.poseOf(name));
    if (this.bodies.size !== count) {
      this.axisLength = 0;
      // Frames come and go as the user scrubs, and the camera should not jump meanwhile.
      this.mustFit = this.mustFit || (this.following && (poses.time === null || !sameFrames));
    }
    this.surface.redraw();
    return true;
  }

  clear() {
    this.setPoses(NO_POSES);
    this.trails.byName.clear();
  }

  fit() {
    this.following = this.mustFit = true;
    this.axisLength = 0;
    this.surface.redraw();
  }

  /** Says that the user has moved the camera. */
  stopFollowing() {
    this.following = false;
    this.surface.redraw();
  }

  /** @param {string} name */
  centreOn(name) {
    const body = this.bodies.get(name);
    if (body) {
      this.camera.centre = body.origin;
      this.stopFollowing();
    }
  }

  /** @param {string} name or "" */
  hover(name) {
    if (name !== this.hovered) {
      this.hovered = name;
      this.surface.redraw();
    }
  }

  /**
   * The frame whose label or origin is at a pixel, or "".
   * @param {number} x
   * @param {number} y
   */
  frameAt(x, y) {
    let nearest = {name: "", gap: PICK_PIXELS};
    for (const {name, pixel} of this.bodies.values()) {
      const gap = Math.hypot(pixel.x - x, pixel.y - y);
      if (gap < nearest.gap && this.camera.sees(pixel)) {
        nearest = {name, gap};
      }
    }
    return this.renderer.labels.at(x, y) || nearest.name;
  }

  /** @param {number} offset */
  vector(offset) {
    const {matrices} = this.poses;
    return [matrices[offset], matrices[offset + 1], matrices[offset + 2]];
  }

  /** @param {string} name */
  poseOf(name) {
    const body = this.bodies.get(name);
    return body ? this.poses.matrices.subarray(body.offset, body.offset + STRIDE) : null;
  }

  /** @param {Body} body */
  parentOf(body) {
    const node = this.forest.byName.get(body.name);
    return node && node.parent ? this.bodies.get(node.parent.name) : undefined;
  }

  /** @param {Body[]} bodies */
  aim(bodies) {
    const {camera, surface: {width, height}} = this;
    const resized = camera.width !== width || camera.height !== height;
    camera.resize(width, height);
    if (this.mustFit || (this.following && resized)) {
      camera.fit([...bodies.map(({origin}) => origin), ...this.solids.outline()]);
      this.mustFit = false;
    }
    for (const body of bodies) {
      body.pixel = camera.project(body.origin);
    }
  }

  /**
   * Zooms out a little for the next drawing if a frame is about to leave the view.
   * @param {Body[]} bodies
   */
  follow(bodies) {
    const {camera} = this;
    const edge = Math.min(camera.width, camera.height) * EDGE;
    if (this.following && bodies.some(({pixel}) => !camera.sees(pixel, -edge))) {
      const before = camera.distance;
      camera.zoom(BACK_AWAY);
      if (camera.distance > before) {
        this.surface.redraw();
      }
    }
  }

  /**
   * Makes the axes half as long as the median link.
   * @param {Body[]} bodies
   */
  measureAxes(bodies) {
    const links = bodies.map((body) => between(body.origin, (this.parentOf(body) || body).origin))
      .filter((length) => length > 1e-9).sort((a, b) => a - b);
    return links.length > 0 ? 0.5 * links[links.length >> 1] : Infinity;
  }

  draw() {
    const {surface, camera} = this;
    const bodies = [...this.bodies.values()];
    this.aim(bodies);
    this.axisLength = this.axisLength || this.measureAxes(bodies);
    const grid = `grid ${format.length(drawGrid(surface, camera))}`;
    this.solids.draw(camera);
    this.trails.draw(surface, camera);
    this.renderer.paint(bodies);
    drawCompass(surface, camera);
    const missing = bodies.length > 0 ? this.forest.nodes.length - bodies.length : 0;
    const {inGaps} = this.poses;
    setText(find("#caption"), [
      grid,
      missing > 0 && `${format.count(missing, "frame")} with no pose here`,
      inGaps > 0 && `${format.count(inGaps, "frame")} drawn across a gap`,
      this.expired && "the daemon no longer holds this instant",
    ].filter(Boolean).join(" · "));
    this.follow(bodies);
  }
}
