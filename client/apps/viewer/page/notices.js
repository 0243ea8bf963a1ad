/** @file What the page has to say beside the picture: the chosen frame's warnings, and what is not
 * drawn. */

import {children, find, instantiate, setText, showText} from "./dom.js";
import {faultOf} from "./forest.js";
import {count} from "./format.js";

/** @typedef {import("./forest.js").Forest} Forest */

/**
 * The words are those of `frametree check`.
 * @param {import("./forest.js").Node|undefined} node
 */
export function showWarnings(node) {
  const warnings = node?.frame.warnings || [];
  children(find("#warnings"), warnings.length, () => instantiate("#warning")).forEach((row, i) => {
    const {code, evidence, advice} = warnings[i];
    row.className = `warning ${faultOf(code)}`;
    setText(find(".evidence", row), `${code}: ${node?.name}: ${evidence}`);
    showText(find(".advice", row), advice || "");
  });
}

/**
 * A model's own notices, and one more if the daemon lacks frames of it.
 * @param {import("./models.js").Model} model
 * @param {Forest} forest
 */
export function noticesOf({path, prefix, visuals, notices}, forest) {
  const missing = new Set(visuals.flatMap(({frame}) => forest.byName.has(frame) ? [] : [frame]));
  const [first] = missing;
  const load = `frametree load ${path}${prefix ? ` --prefix ${prefix}` : ""}`;
  return missing.size === 0 ? notices : [
    ...notices,
    `${path}: the daemon lacks ${count(missing.size, "frame")} of it, such as "${first}". ` +
      `Run "${load}", or give the viewer the --prefix that it was loaded with.`,
  ];
}

/** @param {string[]} notices */
export function showNotices(notices) {
  find("#notices").hidden = notices.length === 0;
  setText(find("#notices summary"), count(notices.length, "notice"));
  children(find("#notices ul"), notices.length, () => document.createElement("li"))
    .forEach((item, i) => setText(item, notices[i]));
}
