/** @file The transform between the two chosen frames, as numbers and plots. */

import {Failure} from "./api.js";
import {children, copy, find, instantiate, setText, showText} from "./dom.js";
import {fixed} from "./format.js";
import {Plot} from "./plot.js";

/** @typedef {import("./api.js").Lookup} Lookup */

/**
 * @typedef {object} Reading
 * @property {string} id
 * @property {string} title
 * @property {string} unit
 * @property {number} columns
 * @property {(lookup: Lookup) => number|number[]|number[][]|undefined} value is what Copy gives
 * @property {(lookup: Lookup) => string[]} [more] is shown below the value
 */

/** @type {Reading[]} */
const READINGS = [
  {id: "translation", title: "Translation", unit: "m", columns: 3, value: (l) => l.translation},
  {id: "distance", title: "Distance", unit: "m", columns: 1, value: (l) => l.distance},
  {id: "rotation", title: "Quaternion", unit: "x y z w", columns: 4, value: (l) => l.rotation},
  {
    id: "rpy", title: "Roll, pitch, yaw", unit: "rad, degrees", columns: 3, value: (l) => l.rpy,
    more: (l) => (l.rpy || []).map((angle) => `${fixed(angle * 180 / Math.PI, 2)}°`),
  },
  {id: "scale", title: "Scale", unit: "x y z", columns: 3, value: (l) => l.scale},
  {id: "matrix", title: "Matrix", unit: "", columns: 4, value: (l) => l.matrix},
];

const COPIED_MS = 1200;

/** @param {Lookup} lookup */
function warning(lookup) {
  return [
    !lookup.rotation && "This transform shears or flattens, so it has no rotation: see the matrix.",
    lookup.at_rest && "A frame on the path has no sample, and gives its rest pose.",
    lookup.restored && "A frame on the path gives a sample from before the daemon's restart.",
    lookup.gap && "A frame on the path has a gap here, so this pose is not measured.",
    lookup.held && "A frame on the path has no sample this late, and gives its last one.",
  ].filter(Boolean).join(" ");
}

export class Inspector {
  constructor() {
    /** @type {Lookup|null} */
    this.lookup = null;
    this.translation = new Plot("#plot-translation", Infinity);
    this.rpy = new Plot("#plot-rpy", Math.PI);
    for (const reading of READINGS) {
      const element = instantiate("#reading");
      const button = find("button", element);
      element.id = reading.id;
      element.style.setProperty("--columns", String(reading.columns));
      setText(find("span", element), reading.title);
      setText(find("small", element), reading.unit);
      button.title = `${reading.title}: copy as JSON, with every digit`;
      button.addEventListener("click", () => this.copy(reading, button));
      find("#readings").append(element);
    }
  }

  /**
   * @param {Reading} reading
   * @param {HTMLElement} button
   */
  async copy(reading, button) {
    if (this.lookup) {
      const text = JSON.stringify(reading.value(this.lookup)).replace(/,/g, ", ");
      setText(button, await copy(text).then(() => "Copied", () => "Not allowed"));
      setTimeout(() => setText(button, "Copy"), COPIED_MS);
    }
  }

  /** Forgets the last pair of frames. */
  clear() {
    this.lookup = null;
    this.translation.clear();
    this.rpy.clear();
    for (const part of ["#refusal", "#caveat", "#readings", "#plots"]) {
      find(part).hidden = true;
    }
  }

  /**
   * A failure clears the numbers, so that old ones are not mistaken for current ones.
   * @param {Lookup|Failure} answer
   * @param {boolean} isLive the plots show only live answers
   */
  show(answer, isLive) {
    const lookup = answer instanceof Failure ? null : answer;
    this.lookup = lookup;
    showText(find("#refusal"), answer instanceof Failure ? answer.message : "");
    showText(find("#caveat"), lookup ? warning(lookup) : "");
    if (isLive) {
      this.translation.add(lookup ? lookup.translation : []);
      this.rpy.add(lookup && lookup.rpy || []);
    }
    find("#readings").hidden = !lookup;
    find("#plots").hidden = !isLive ||
      this.translation.points.every(({values}) => values.length === 0);
    if (lookup) {
      READINGS.forEach((reading) => showReading(reading, lookup));
    }
  }
}

/**
 * @param {Reading} reading
 * @param {Lookup} lookup
 */
function showReading(reading, lookup) {
  const element = find(`#${reading.id}`);
  const value = reading.value(lookup);
  element.hidden = value === undefined;
  if (value !== undefined) {
    const texts = [value].flat(2).map((number) => fixed(number, 4));
    texts.push(...reading.more ? reading.more(lookup) : []);
    children(find(".numbers", element), texts.length).forEach((cell, i) => setText(cell, texts[i]));
  }
}
