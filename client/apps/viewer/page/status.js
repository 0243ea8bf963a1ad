/** @file Says whether the page is live, and if not, why. */

import {find, setText} from "./dom.js";
import {count} from "./format.js";

/** @typedef {import("./api.js").Failure} Failure */

const RETRY = "This page keeps trying, and goes on by itself.";
const GONE = ["The daemon is gone", RETRY];
const NO_FRAMES = ["The frames cannot be read", RETRY];
const NO_POSES = ["Nothing can be drawn", "Choose another fixed frame."];

/** A title and advice for each failure that stops the page from getting data. */
const OUTAGES = new Map([
  ["unreachable", GONE],
  ["no_reply", GONE],
  ["no_viewer", ["The viewer has stopped", `Run frametree view again. ${RETRY}`]],
  ["forbidden", ["This address no longer works", "Each run of frametree view makes a new key."]],
  ["denied", ["The daemon refuses the viewer", "Run frametree view with the daemon's token."]],
]);

/** @param {Failure} failure */
export const isOutage = (failure) => OUTAGES.has(failure.code);

/**
 * @param {import("./choice.js").Choice} choice
 * @param {Failure|null} frames why the frames could not be listed
 * @param {Failure|null} poses why the fixed frame's tree could not be placed
 */
export function showStatus({forest, time}, frames, poses) {
  const empty = forest.nodes.length === 0;
  const failure = frames || (empty ? null : poses);
  const offline = frames !== null || (poses !== null && isOutage(poses));
  document.body.classList.toggle("offline", offline);
  document.body.classList.toggle("past", time !== null);
  const state = time === null ? "Live" : "In the past";
  setText(find("#status"),
    offline ? "Offline" : `${state} · ${count(forest.nodes.length, "frame")}`);
  find("#empty").hidden = !empty || offline;
  find("#problem").hidden = !failure;
  if (failure) {
    const [title, advice] = OUTAGES.get(failure.code) || (frames ? NO_FRAMES : NO_POSES);
    setText(find("#problem-title"), title);
    setText(find("#problem-text"), failure.message);
    setText(find("#problem-advice"), advice);
  }
}
