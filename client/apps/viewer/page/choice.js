/** @file The frames and the instant that the user has chosen. They live in the address, so that a
 * reload or a link keeps them. */

import {children, find, findInput} from "./dom.js";
import {Forest} from "./forest.js";
import {instantText, parseInstant} from "./instant.js";

/** @typedef {"fixed"|"source"|"target"} Role */

/** @type {Role[]} */
const ROLES = ["fixed", "source", "target"];
const MAX_SUGGESTIONS = 200;
/** Browsers refuse to change the address much more often than this. */
const ADDRESS_MS = 400;

export class Choice {
  /** @param {() => void} onChange */
  constructor(onChange) {
    this.onChange = onChange;
    this.forest = new Forest([]);
    this.chosen = {fixed: "", source: "", target: ""};
    /** @type {string[]} */
    this.trails = [];
    /** @type {bigint|null} null while the page is live */
    this.time = null;
    this.addressTimer = 0;
    for (const role of ROLES) {
      const input = findInput(`#${role}`);
      input.addEventListener("change", () => this.set({[role]: input.value.replace(/^\/+/, "")}));
      input.addEventListener("input", () => this.suggest(input.value));
      input.addEventListener("focus", () => {
        input.select();
        this.suggest("");
      });
    }
    find("#swap").addEventListener("click", () => {
      this.set({source: this.target, target: this.source});
    });
    addEventListener("hashchange", () => this.readAddress());
  }

  /** By default, the root of the largest tree. */
  get fixed() {
    return this.chosen.fixed || this.defaultFixed;
  }

  get defaultFixed() {
    return this.forest.roots.length > 0 ? this.forest.roots[0].name : "";
  }

  get source() {
    return this.chosen.source;
  }

  /** By default, the fixed frame. */
  get target() {
    return this.chosen.target || this.fixed;
  }

  /** @param {Partial<Record<Role, string>>} names "" stands for the default */
  set(names) {
    Object.assign(this.chosen, names);
    for (const role of ROLES) {
      findInput(`#${role}`).value = this.chosen[role];
    }
    this.writeAddress();
    this.showDefaults();
    this.onChange();
  }

  /** @param {bigint|null} time */
  setTime(time) {
    this.time = time;
    this.addressTimer = this.addressTimer || setTimeout(() => this.writeAddress(), ADDRESS_MS);
    this.onChange();
  }

  /** @param {string} name */
  toggleTrail(name) {
    const others = this.trails.filter((other) => other !== name);
    this.trails = others.length < this.trails.length ? others : [...others, name];
    this.set({});
  }

  writeAddress() {
    clearTimeout(this.addressTimer);
    this.addressTimer = 0;
    const query = new URLSearchParams([
      ...Object.entries(this.chosen),
      ...this.trails.map((name) => ["trail", name]),
      ["time", this.time === null ? "" : instantText(this.time)],
    ].filter(([, value]) => value));
    history.replaceState(null, "", String(query) ? `#${query}` : location.pathname);
  }

  /** @param {Forest} forest */
  setForest(forest) {
    const before = this.fixed;
    this.forest = forest;
    this.showDefaults();
    if (this.fixed !== before) {
      this.onChange();
    }
  }

  readAddress() {
    const query = new URLSearchParams(location.hash.slice(1));
    this.trails = [...new Set(query.getAll("trail"))].filter(Boolean);
    this.time = parseInstant(query.get("time") || "");
    this.set(Object.fromEntries(ROLES.map((role) => [role, query.get(role) || ""])));
  }

  showDefaults() {
    find("#trail-tool").hidden = this.trails.length === 0;
    findInput("#fixed").placeholder = this.defaultFixed;
    findInput("#target").placeholder = this.fixed || "target";
  }

  /** @param {string} typed */
  suggest(typed) {
    const part = typed.toLowerCase();
    const found = this.forest.nodes.filter((node) => node.name.toLowerCase().includes(part));
    const count = Math.min(found.length, MAX_SUGGESTIONS);
    children(find("#names"), count, () => new Option()).forEach((option, i) => {
      option.setAttribute("value", found[i].name);
    });
  }
}
