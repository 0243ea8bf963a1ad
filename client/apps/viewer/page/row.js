/** @file What one row of the list says about its frame. */

import {children, find, setText} from "./dom.js";
import {faultOf} from "./forest.js";
import * as format from "./format.js";

/** @typedef {import("./forest.js").Node} Node */

/**
 * Kind, rate, age and publishers.
 * @param {Node} node
 */
function facts({frame, size}) {
  if (frame.kind === "root") {
    return `root · ${format.count(size, "frame")}`;
  }
  return [
    frame.kind,
    frame.rest === "static" ? "reparented" :
      frame.samples === 0 && (frame.rest === "none" ? "no data" : "at rest"),
    frame.restored && "from before a restart",
    frame.rate && format.rate(frame.rate),
    typeof frame.age === "number" && `${format.duration(frame.age)} ago`,
    (frame.publishers || []).join(", "),
  ].filter(Boolean).join(" · ");
}

/**
 * @param {Node} node
 * @param {import("./choice.js").Choice} choice
 * @param {boolean} isOpen
 * @returns {string[][]} the class and the text of each
 */
function badges(node, choice, isOpen) {
  const publishers = format.count((node.frame.publishers || []).length, "publisher");
  const all = (node.frame.warnings || []).map(({code}) =>
    [faultOf(code), code === "two_publishers" ? publishers : code.replace(/_/g, " ")]);
  if (node.faults.includes("disconnected")) {
    all.push(["disconnected", "disconnected"]);
  }
  if (!isOpen && node.faultsBelow > 0) {
    all.push(["silent", `${format.count(node.faultsBelow, "warning")} inside`]);
  }
  if (choice.trails.includes(node.name)) {
    all.push(["trail", "trail"]);
  }
  if (node.name === choice.fixed) {
    all.push(["fixed", "fixed"]);
  }
  return all;
}

/**
 * @param {HTMLElement} row
 * @param {Node} node
 * @param {import("./choice.js").Choice} choice
 * @param {boolean} isOpen
 */
export function fillRow(row, node, choice, isOpen) {
  const {name, frame} = node;
  row.dataset.frame = name;
  row.title = [
    name,
    frame.parent && `parent: ${frame.parent}`,
    frame.joint && `joint: ${frame.joint.name}`,
    ...(frame.publishers || []).map((who) => `publisher: ${who}`),
    ...(frame.warnings || []).flatMap(({code, evidence, advice}) =>
      [`${code}: ${evidence}`, advice]),
  ].filter(Boolean).join("\n");
  row.style.setProperty("--depth", String(node.depth));
  row.classList.toggle("source", name === choice.source);
  row.classList.toggle("target", name === choice.chosen.target);
  row.setAttribute("aria-level", String(node.depth + 1));
  row.setAttribute("aria-selected", String(name === choice.source));
  if (node.children.length > 0) {
    row.setAttribute("aria-expanded", String(isOpen));
  } else {
    row.removeAttribute("aria-expanded");
  }
  setText(find(".name", row), name);
  setText(find(".facts", row), facts(node));
  const shown = badges(node, choice, isOpen);
  children(find(".badges", row), shown.length).forEach((badge, i) => {
    badge.className = `badge ${shown[i][0]}`;
    setText(badge, shown[i][1]);
  });
}
