/** @file The chosen frame's entries in the daemon's log of edits. */

import {Failure, fetchLog} from "./api.js";
import {children, find, instantiate, setText, showText} from "./dom.js";
import {clockText} from "./instant.js";

/** @typedef {import("./api.js").Change} Change */
/** @typedef {import("./api.js").Definition} Definition */

/** @param {number[]|undefined} values */
const numbers = (values) => values && values.map((x) => Number(x.toFixed(9))).join(", ");

/**
 * The parts of a definition, as text.
 * @param {Definition} definition
 * @returns {Record<string, string|null|undefined>}
 */
function partsOf({kind, parent, locked, transform, joint}) {
  const mimic = joint?.mimic;
  return {
    kind,
    parent,
    translation: numbers(transform?.translation),
    rpy: numbers(transform?.rpy),
    scale: numbers(transform?.scale),
    matrix: transform && !transform.rpy ? numbers(transform.matrix.slice(0, 3).flat()) : null,
    joint: joint && `${joint.name} (${joint.type})`,
    axis: numbers(joint?.axis),
    lower: joint?.lower?.toString(),
    upper: joint?.upper?.toString(),
    mimic: mimic && `${mimic.multiplier} × ${mimic.joint} + ${mimic.offset}`,
    locked: locked ? "yes" : "no",
  };
}

/**
 * One line for each part that changed.
 * @param {Change} change
 */
function differences({before, after}) {
  if (!after) {
    return [before ? "removed" : "This edit was too large for the log to hold its frames."];
  }
  const [was, is] = [before && partsOf(before), partsOf(after)];
  if (!was) {
    const given = Object.entries(is).filter(([key, text]) => text && key !== "locked");
    return ["created", ...given.map(([key, text]) => `${key}: ${text}`)];
  }
  return Object.keys(is).filter((key) => (was[key] || "") !== (is[key] || ""))
    .map((key) => `${key}: ${was[key] || "none"} → ${is[key] || "none"}`);
}

export class Edits {
  /** @param {import("./choice.js").Choice} choice */
  constructor(choice) {
    this.choice = choice;
    /** What is shown. The revision is the daemon's, and -1 if none is known. */
    this.shown = {source: "", revision: -1};
  }

  async fetch() {
    const {source} = this.choice;
    if (source !== this.shown.source || !source) {
      this.shown = {source, revision: -1};
      this.show([], source ? "" : "Click a frame to see who has changed it, and how.");
    }
    if (!source || find("#edits").offsetParent === null) {
      return;
    }
    const answer = await fetchLog(source, this.shown.revision);
    this.shown.revision = answer instanceof Failure ? -1 : answer.revision;
    if (answer instanceof Failure) {
      this.show([], answer.message);
    } else if (answer.changes) {
      const note = answer.changes.length > 0 ? "The newest edits of" : "The log has no edit of";
      this.show(answer.changes, `${note} ${source}`);
    }
  }

  /**
   * @param {Change[]} changes
   * @param {string} note
   */
  show(changes, note) {
    setText(find("#edit-note"), note);
    children(find("#changes"), changes.length, () => instantiate("#change")).forEach((row, i) => {
      const change = changes[i];
      setText(find("h3 span", row), `Revision ${change.revision} · ${change.method}`);
      setText(find("h3 small", row), clockText(BigInt(change.time)).slice(0, -4));
      showText(find(".by", row), change.by ? `by ${change.by}` : "");
      showText(find("q", row), change.note || "");
      showText(find("pre", row), differences(change).join("\n"));
    });
  }
}
