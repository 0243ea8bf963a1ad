/** @file Each joint's position against its limits. With --edit, the sliders set the joints. */

import {apply, column, compose, cross, relative} from "./affine.js";
import {Failure, sendJoints} from "./api.js";
import {dot} from "./camera.js";
import {beforePaint, children, find, findInput, instantiate, setText, showText} from "./dom.js";
import * as format from "./format.js";

/** @typedef {import("./api.js").Frame} Frame */
/** @typedef {import("./api.js").Joint} Joint */

const MAX_ROWS = 150;
const TURN = 2 * Math.PI;
/** A slider that was moved keeps its place this long, until the daemon's answers catch up. */
const SETTLE_MS = 700;

/**
 * The slider's ends. One that has no limit is a turn, or 2 m, from the other.
 * @param {Joint} joint
 */
function rangeOf({type, lower, upper}) {
  const length = type === "prismatic" ? 2 : TURN;
  const least = lower ?? (upper === undefined ? -length / 2 : upper - length);
  return [least, upper ?? least + length];
}

/**
 * The position that explains a joint's motion. Of the angles that do, it is the one nearest to the
 * middle of the range.
 * @param {Joint} joint
 * @param {number[]} motion its pose in its rest pose
 */
function positionFrom(joint, motion) {
  const {axis} = joint;
  if (joint.type === "prismatic") {
    return dot(axis, column(motion, 3));
  }
  const across = cross(axis, Math.abs(axis[0]) < 0.7 ? [1, 0, 0] : [0, 1, 0]);
  const turned = apply(motion, across, 0);
  const angle = Math.atan2(dot(axis, cross(across, turned)), dot(across, turned));
  const [least, most] = rangeOf(joint);
  return angle + TURN * Math.round(((least + most) / 2 - angle) / TURN);
}

export class Joints {
  /**
   * @param {import("./scene.js").Scene} scene
   * @param {() => void} onSet is called when the daemon has taken new positions
   */
  constructor(scene, onSet) {
    this.scene = scene;
    this.onSet = onSet;
    this.canEdit = false;
    /** @type {Map<string, number>} positions that are still to be sent */
    this.pending = new Map();
    this.sending = false;
    this.moved = {name: "", at: 0};
    this.redraw = beforePaint(() => this.draw());
    const rows = find("#joint-rows");
    rows.addEventListener("input", (event) => {
      const slider = /** @type {HTMLInputElement} */ (event.target);
      this.set(slider.name, slider.valueAsNumber);
    });
    rows.addEventListener("mouseover", (event) => {
      const row = /** @type {Element} */ (event.target).closest(".joint");
      scene.hover(row?.getAttribute("data-frame") || "");
    });
    rows.addEventListener("mouseleave", () => scene.hover(""));
    find("#joint-search").addEventListener("input", this.redraw);
  }

  get isShown() {
    return find("#joints").offsetParent !== null;
  }

  /**
   * Sends one request at a time, so that the last position is the one that stays.
   * @param {string} name
   * @param {number} position
   */
  async set(name, position) {
    this.pending.set(name, position);
    this.moved = {name, at: performance.now()};
    while (!this.sending && this.pending.size > 0) {
      const positions = Object.fromEntries(this.pending);
      this.pending.clear();
      this.sending = true;
      const answer = await sendJoints(positions);
      this.sending = false;
      showText(find("#joint-refusal"), answer instanceof Failure ? answer.message : "");
      this.onSet();
    }
  }

  /**
   * The daemon lists only the latest positions, so those of the past come from the poses.
   * @param {Frame} frame
   * @param {Joint} joint
   * @returns {number} NaN if it is not known
   */
  positionOf({frame, parent, origin = [], position = NaN}, joint) {
    const {scene} = this;
    if (scene.choice.time === null) {
      return position;
    }
    const [above, pose] = [scene.poseOf(parent || ""), scene.poseOf(frame)];
    return above && pose ? positionFrom(joint, relative(compose(above, origin), pose)) : NaN;
  }

  draw() {
    if (!this.isShown) {
      return;
    }
    const {forest, choice: {time}} = this.scene;
    const part = findInput("#joint-search").value.toLowerCase();
    const found = forest.nodes.flatMap(({frame, frame: {joint}}) =>
      joint && joint.name.toLowerCase().includes(part) ? [{frame, joint}] : []);
    children(find("#joint-rows"), Math.min(found.length, MAX_ROWS), () => instantiate("#joint"))
      .forEach((row, i) => this.fillRow(row, found[i].frame, found[i].joint));
    showText(find("#joint-note"), [
      found.length === 0 && (part ? "No joint matches." : "The tree has no joints."),
      found.length > MAX_ROWS && `Search to see the other ${found.length - MAX_ROWS} joints.`,
      time !== null && "Past positions come from the poses, so whole turns do not show.",
      time !== null && this.canEdit && "Go back to live to move joints.",
    ].filter(Boolean).join(" "));
  }

  /**
   * @param {HTMLElement} row
   * @param {Frame} frame
   * @param {Joint} joint
   */
  fillRow(row, frame, joint) {
    const {name, type, lower, upper, mimic} = joint;
    const position = this.positionOf(frame, joint);
    const known = Number.isFinite(position);
    const degrees = type === "prismatic" ? "m" : `rad · ${format.fixed(position * 360 / TURN, 1)}°`;
    row.dataset.frame = frame.frame;
    row.title = [`${name}: ${type} joint of ${frame.frame}`, mimic && `follows ${mimic.joint}`]
      .filter(Boolean).join("\n");
    row.classList.toggle("beyond",
      position < (lower ?? -Infinity) - 1e-9 || position > (upper ?? Infinity) + 1e-9);
    setText(find(".joint-name", row), name);
    setText(find("output", row), known ? `${format.fixed(position, 3)} ${degrees}` : "no pose");
    setText(find(".lower", row), lower === undefined ? "" : format.fixed(lower, 2));
    setText(find(".upper", row), upper === undefined ? "" : format.fixed(upper, 2));

    const slider = /** @type {HTMLInputElement} */ (find("input", row));
    const [min, max] = rangeOf(joint).map(String);
    const disabled = !this.canEdit || mimic !== undefined || this.scene.choice.time !== null;
    Object.assign(slider, {name, min, max, disabled});
    slider.setAttribute("aria-label", name);
    slider.classList.toggle("unknown", !known);
    const settling = name === this.moved.name && performance.now() - this.moved.at < SETTLE_MS;
    if (known && !settling) {
      const wraps = type === "continuous" && Math.abs(position) > Math.PI + 1e-9;
      slider.valueAsNumber = wraps ? position - TURN * Math.round(position / TURN) : position;
    }
  }
}
