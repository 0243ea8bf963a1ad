/** @file The frames that the user has chosen. They live in the address, so that a reload or a
 * link keeps them. */

import {children, find, findInput} from "./dom.js";
import {Forest} from "./forest.js";

/** @typedef {"fixed"|"source"|"target"} Role */

/** @type {Role[]} */
const ROLES = ["fixed", "source", "target"];
const MAX_SUGGESTIONS = 200;

export class Choice {
  /** @param {() => void} onChange */
  constructor(onChange) {
    this.onChange = onChange;
    this.forest = new Forest([]);
    this.chosen = {fixed: "", source: "", target: ""};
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
    const query = new URLSearchParams(Object.entries(this.chosen).filter(([, name]) => name));
    history.replaceState(null, "", String(query) ? `#${query}` : location.pathname);
    this.showDefaults();
    this.onChange();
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
    this.set(Object.fromEntries(ROLES.map((role) => [role, query.get(role) || ""])));
  }

  showDefaults() {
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
