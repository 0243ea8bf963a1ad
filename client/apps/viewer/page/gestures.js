/** @file Turns mouse, touch and keys on the 3D view into moves of its camera, and into picks. */

const CLICK_SLOP = 4; // pixels that a pointer may travel and still click
const KEY_STEP = 20; // pixels of dragging that an arrow key stands for

/** @type {Record<string, number[]>} */
const ARROWS = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1]};
/** @type {Record<string, number>} */
const ZOOMS = {"+": 0.8, "=": 0.8, "-": 1.25};

/** @typedef {import("./scene.js").Scene} Scene */

/**
 * @param {Scene} scene
 * @param {(name: string, asTarget: boolean) => void} onPick
 */
function listenToPointers(scene, onPick) {
  const {camera, surface: {canvas}} = scene;
  /** @type {Map<number, {x: number, y: number}>} */
  const held = new Map();
  let travel = 0;

  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    travel = held.size === 0 ? 0 : Infinity;
    held.set(event.pointerId, {x: event.offsetX, y: event.offsetY});
  });
  canvas.addEventListener("pointermove", (event) => {
    const [x, y] = [event.offsetX, event.offsetY];
    const last = held.get(event.pointerId);
    if (!last) {
      scene.hover(scene.frameAt(x, y));
      canvas.classList.toggle("pointing", scene.hovered !== "");
      return;
    }
    const [dx, dy] = [x - last.x, y - last.y];
    const other = [...held.values()].find((pointer) => pointer !== last);
    held.set(event.pointerId, {x, y});
    travel += Math.hypot(dx, dy);
    if (travel <= CLICK_SLOP) {
      return;
    }
    if (other) {
      const [was, is] = [last, {x, y}].map((at) => 1 + Math.hypot(at.x - other.x, at.y - other.y));
      camera.pan(dx / 2, dy / 2);
      camera.zoom(was / is, (x + other.x) / 2, (y + other.y) / 2);
    } else if (event.buttons > 1 || event.shiftKey) {
      camera.pan(dx, dy);
    } else {
      camera.orbit(dx, dy);
    }
    scene.stopFollowing();
  });
  canvas.addEventListener("lostpointercapture", (event) => held.delete(event.pointerId));
  canvas.addEventListener("pointerleave", () => scene.hover(""));
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  canvas.addEventListener("dblclick", (event) => {
    scene.centreOn(scene.frameAt(event.offsetX, event.offsetY));
  });
  canvas.addEventListener("click", (event) => {
    const name = scene.frameAt(event.offsetX, event.offsetY);
    if (name && travel <= CLICK_SLOP) {
      onPick(name, event.shiftKey);
    }
  });
}

/**
 * @param {Scene} scene
 * @param {KeyboardEvent} event
 */
function onKey(scene, event) {
  if (event.ctrlKey || event.metaKey || event.altKey) {
    return;
  }
  if (event.key in ARROWS) {
    const [dx, dy] = ARROWS[event.key];
    scene.camera[event.shiftKey ? "pan" : "orbit"](dx * KEY_STEP, dy * KEY_STEP);
    scene.stopFollowing();
  } else if (event.key in ZOOMS) {
    scene.camera.zoom(ZOOMS[event.key]);
    scene.stopFollowing();
  } else if (event.key === "f") {
    scene.fit();
  }
}

/**
 * @param {Scene} scene
 * @param {(name: string, asTarget: boolean) => void} onPick
 */
export function listenToGestures(scene, onPick) {
  const {canvas} = scene.surface;
  listenToPointers(scene, onPick);
  canvas.addEventListener("keydown", (event) => onKey(scene, event));
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    scene.camera.zoom(Math.exp(pixels * 0.0015), event.offsetX, event.offsetY);
    scene.stopFollowing();
  }, {passive: false});
}
