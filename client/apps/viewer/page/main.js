/** @file Joins the parts of the page, and keeps them current. */

import {Failure, fetchDescription, fetchFrames, fetchLookup, fetchPoses, Poller} from "./api.js";
import {Choice} from "./choice.js";
import {find} from "./dom.js";
import {Edits} from "./edits.js";
import {Forest} from "./forest.js";
import {listenToGestures} from "./gestures.js";
import {Inspector} from "./inspector.js";
import {Joints} from "./joints.js";
import {List} from "./list.js";
import {fetchModels} from "./models.js";
import {noticesOf, showNotices, showWarnings} from "./notices.js";
import {Scene} from "./scene.js";
import {isOutage, showStatus} from "./status.js";
import {Timeline} from "./timeline.js";

/** Milliseconds between requests. */
const MOVING = 25;
const STILL = 100;
const SLOW = 500;

const choice = new Choice(onChoice);
/** Exported for the browser's console and for tests. */
export const scene = new Scene(choice);
const list = new List(choice, scene);
const inspector = new Inspector();
const timeline = new Timeline(choice, () => pollers.frames.hurry());
const joints = new Joints(scene, () => pollers.poses.hurry());
const edits = new Edits(choice);
/** @type {Record<string, Poller>} */
const pollers = {
  frames: new Poller(pollFrames),
  poses: new Poller(pollPoses),
  lookup: new Poller(pollLookup),
  trails: new Poller(pollTrails),
  gaps: new Poller(pollGaps),
  edits: new Poller(() => edits.fetch().then(() => SLOW)),
  models: new Poller(pollModels),
};

/** @type {{frames: Failure|null, poses: Failure|null}} */
const failures = {frames: null, poses: null};
/** What the scene and the inspector show at present. */
const shown = {fixed: "", source: "", target: "", time: choice.time};
/** @type {{models: import("./models.js").Model[], notices: string[], current: boolean}} */
const loaded = {models: [], notices: [], current: false};

function onChoice() {
  const {fixed, source, target, time} = choice;
  if (fixed !== shown.fixed) {
    failures.poses = null;
    scene.clear();
    scene.fit();
    timeline.setTree();
  }
  if (source !== shown.source || target !== shown.target) {
    inspector.clear();
  }
  const {poses, lookup, trails, edits: log} = pollers;
  (time === shown.time ? [poses, lookup, trails, log] : timeline.playing ? [] : [poses, lookup])
    .forEach((poller) => poller.hurry());
  Object.assign(shown, {fixed, source, target, time});
  find("#hint").hidden = source !== "";
  scene.surface.redraw();
  list.redraw();
  timeline.show();
  showState();
}

function showState() {
  const {forest} = choice;
  const {solids} = scene;
  showStatus(choice, failures.frames, failures.poses);
  showWarnings(forest.byName.get(choice.source));
  joints.redraw();
  showNotices([
    ...loaded.notices,
    ...loaded.models.flatMap((model) => failures.frames ? model.notices : noticesOf(model, forest)),
    ...solids.visuals.length > 0 && !solids.canDraw ?
      ["This browser gives no WebGL 2, so the models are not drawn."] : [],
    ...scene.trails.notices(),
  ]);
}

async function pollFrames() {
  const answer = await fetchFrames();
  failures.frames = answer instanceof Failure ? answer : null;
  if (!(answer instanceof Failure)) {
    const forest = new Forest(answer);
    [choice, scene, list].forEach((part) => part.setForest(forest));
    timeline.setTree();
  } else if (answer.code === "no_viewer") {
    loaded.current = false; // It may come back with other models.
  }
  showState();
  return joints.isShown && choice.time === null ? STILL : SLOW;
}

async function pollPoses() {
  const {fixed, time} = choice;
  if (!fixed) {
    return SLOW;
  }
  const answer = await fetchPoses(fixed, time);
  if (fixed !== choice.fixed) {
    return 0;
  }
  const failure = answer instanceof Failure ? answer : null;
  if (Boolean(failure) !== Boolean(failures.poses)) {
    pollers.frames.hurry(); // which shows the status
  }
  failures.poses = failure;
  if (!(answer instanceof Failure)) {
    const changed = scene.setPoses(answer);
    joints.redraw();
    return changed || timeline.playing ? MOVING : time === null ? STILL : SLOW;
  }
  if (!isOutage(answer)) {
    scene.clear();
  }
  return SLOW;
}

async function pollLookup() {
  const {source, target, time} = choice;
  if (!source || !target) {
    return SLOW;
  }
  const answer = await fetchLookup(target, source, time);
  if (source === choice.source && target === choice.target) {
    inspector.show(answer, time === null);
  }
  return answer instanceof Failure || (time !== null && !timeline.playing) ? SLOW : MOVING;
}

async function pollTrails() {
  await scene.trails.fetch(timeline.past.span);
  if (choice.trails.length === 0) {
    return SLOW;
  }
  scene.surface.redraw();
  return STILL;
}

async function pollGaps() {
  if (timeline.window) {
    await timeline.past.search(timeline.window);
    timeline.track.redraw();
  }
  return SLOW;
}

async function pollModels() {
  const description = loaded.current ? null : await fetchDescription();
  if (description && !(description instanceof Failure)) {
    if (description.edit && !joints.canEdit && !choice.source) {
      showTab("joints");
    }
    joints.canEdit = description.edit;
    const models = await fetchModels(description.files);
    if (!(models instanceof Failure)) {
      Object.assign(loaded, {models, notices: description.notices, current: true});
      scene.setVisuals(models.flatMap(({visuals}) => visuals));
      showState();
    }
  }
  return SLOW;
}

const TABS = ["frames", "transform", "joints", "edits"];

/** @param {string} tab */
function showTab(tab) {
  document.body.dataset.tab = tab;
  for (const each of TABS) {
    find(`#tab-${each}`).setAttribute("aria-pressed", String(each === tab));
  }
  joints.redraw();
  pollers.edits.hurry();
}

TABS.forEach((tab) => find(`#tab-${tab}`).addEventListener("click", () => showTab(tab)));
listenToGestures(scene, (name, asTarget) => {
  choice.set({[asTarget ? "target" : "source"]: name});
  list.reveal(name);
});
choice.readAddress();
Object.values(pollers).forEach((poller) => poller.run());
