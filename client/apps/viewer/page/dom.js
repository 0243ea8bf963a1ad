/** @file Small helpers for the document. Text only ever enters it as text, never as markup. */

/**
 * @param {string} selector
 * @param {ParentNode} [within]
 * @returns {HTMLElement}
 */
export function find(selector, within = document) {
  const element = within.querySelector(selector);
  if (!(element instanceof HTMLElement)) {
    throw new Error(`the page has no ${selector}`);
  }
  return element;
}

/** @param {string} selector */
export const findInput = (selector) => /** @type {HTMLInputElement} */ (find(selector));

/** @param {string} selector of a template */
export function instantiate(selector) {
  const template = /** @type {HTMLTemplateElement} */ (find(selector));
  return /** @type {HTMLElement} */ (find("*", template.content).cloneNode(true));
}

/**
 * Leaves equal text alone, which keeps the user's selection.
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) {
    element.textContent = text;
  }
}

/**
 * Shows the text, or hides the element if there is none.
 * @param {HTMLElement} element
 * @param {string} text
 */
export function showText(element, text) {
  setText(element, text);
  element.hidden = text === "";
}

/**
 * Gives `parent` exactly `count` children, keeping those that it has.
 * @param {HTMLElement} parent
 * @param {number} count
 * @param {() => HTMLElement} [create]
 */
export function children(parent, count, create = () => document.createElement("span")) {
  while (parent.children.length > count) {
    parent.children[count].remove();
  }
  while (parent.children.length < count) {
    parent.append(create());
  }
  return /** @type {HTMLElement[]} */ ([...parent.children]);
}

/**
 * @param {() => void} work
 * @returns {() => void} asks for the work to be done once before the next paint
 */
export function beforePaint(work) {
  let asked = false;
  return () => {
    if (!asked) {
      asked = true;
      requestAnimationFrame(() => {
        asked = false;
        work();
      });
    }
  };
}

/** @param {string} text */
export async function copy(text) {
  if (navigator.clipboard) {
    await navigator.clipboard.writeText(text);
    return;
  }
  // Plain HTTP beyond loopback has no navigator.clipboard.
  document.addEventListener("copy", (event) => {
    if (event.clipboardData) {
      event.clipboardData.setData("text/plain", text);
      event.preventDefault();
    }
  }, {once: true});
  if (!document.execCommand("copy")) {
    throw new Error("the browser refused to copy");
  }
}
