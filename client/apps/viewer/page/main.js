/** @file Joins the parts of the page, and keeps them current. */

import {Failure, fetchFrames, fetchLookup, fetchPoses, Poller} from "./api.js";
import {Choice} from "./choice.js";
import {find} from "./dom.js";
import {Forest} from "./forest.js";
import {listenToGestures} from "./gestures.js";
import {Inspector} from "./inspector.js";
import {List} from "./list.js";
import {Scene} from "./scene.js";
import {isOutage, showStatus} from "./status.js";

/** Milliseconds between requests. */
const MOVING = 25;
const STILL = 100;
const SLOW = 500;

const choice = new Choice(onChoice);
/** Exported for the browser's console and for tests. */
export const scene = new Scene(choice);
const list = new List(choice, scene);
const inspector = new Inspector();
const pollers = {
  frames: new Poller(pollFrames),
  poses: new Poller(pollPoses),
  lookup: new Poller(pollLookup),
};

/** @type {{frames: Failure|null, poses: Failure|null}} */
const failures = {frames: null, poses: null};
/** What the scene and the inspector show at present. */
const shown = {fixed: "", source: "", target: ""};

function onChoice() {
  const {fixed, source, target} = choice;
  if (fixed !== shown.fixed) {
    failures.poses = null;
    scene.clear();
    scene.fit();
    pollers.poses.hurry();
  }
  if (source !== shown.source || target !== shown.target) {
    inspector.clear();
    pollers.lookup.hurry();
  }
  Object.assign(shown, {fixed, source, target});
  find("#hint").hidden = source !== "";
  scene.surface.redraw();
  list.redraw();
}

async function pollFrames() {
  const answer = await fetchFrames();
  failures.frames = answer instanceof Failure ? answer : null;
  if (!(answer instanceof Failure)) {
    const forest = new Forest(answer);
    [choice, scene, list].forEach((part) => part.setForest(forest));
  }
  showStatus(choice.forest, failures.frames, failures.poses);
  return SLOW;
}

async function pollPoses() {
  const {fixed} = choice;
  if (!fixed) {
    return SLOW;
  }
  const answer = await fetchPoses(fixed);
  if (fixed !== choice.fixed) {
    return 0;
  }
  const failure = answer instanceof Failure ? answer : null;
  if (Boolean(failure) !== Boolean(failures.poses)) {
    pollers.frames.hurry(); // which shows the status
  }
  failures.poses = failure;
  if (!(answer instanceof Failure)) {
    return scene.setPoses(answer) ? MOVING : STILL;
  }
  if (!isOutage(answer)) {
    scene.clear();
  }
  return SLOW;
}

async function pollLookup() {
  const {source, target} = choice;
  if (!source || !target) {
    return SLOW;
  }
  const answer = await fetchLookup(target, source);
  if (source === choice.source && target === choice.target) {
    inspector.show(answer);
  }
  return answer instanceof Failure ? SLOW : MOVING;
}

const TABS = ["frames", "transform"];
for (const tab of TABS) {
  find(`#tab-${tab}`).addEventListener("click", () => {
    document.body.dataset.tab = tab;
    for (const each of TABS) {
      find(`#tab-${each}`).setAttribute("aria-pressed", String(each === tab));
    }
  });
}
listenToGestures(scene, (name, asTarget) => {
  choice.set({[asTarget ? "target" : "source"]: name});
  list.reveal(name);
});
choice.readAddress();
Object.values(pollers).forEach((poller) => poller.run());
