/** @file A canvas that is drawn in CSS pixels and in the style sheet's colours. */

import {beforePaint, find} from "./dom.js";

export class Surface {
  /**
   * @param {string} selector
   * @param {() => void} draw is called on a blank canvas
   */
  constructor(selector, draw) {
    this.canvas = /** @type {HTMLCanvasElement} */ (find(selector));
    this.context = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d"));
    this.width = 0;
    this.height = 0;
    /** @type {Map<string, string>} */
    this.styles = new Map();
    this.redraw = beforePaint(() => {
      this.clear();
      if (this.width > 0 && this.height > 0) {
        draw();
      }
    });
    new ResizeObserver(this.redraw).observe(this.canvas);
    matchMedia("(prefers-color-scheme: light)").addEventListener("change", () => {
      this.styles.clear();
      this.redraw();
    });
  }

  clear() {
    const {canvas, context} = this;
    this.width = canvas.clientWidth;
    this.height = canvas.clientHeight;
    const width = Math.round(this.width * devicePixelRatio);
    const height = Math.round(this.height * devicePixelRatio);
    if (canvas.width !== width || canvas.height !== height) {
      Object.assign(canvas, {width, height});
    }
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.clearRect(0, 0, this.width, this.height);
  }

  /** @param {string} name of a CSS variable, without the dashes */
  style(name) {
    let value = this.styles.get(name);
    if (value === undefined) {
      value = getComputedStyle(this.canvas).getPropertyValue(`--${name}`).trim();
      this.styles.set(name, value);
    }
    return value;
  }

  /**
   * Chooses the colour of what follows, lines and fills alike.
   * @param {string} colour
   * @param {number} [width]
   * @param {number} [alpha]
   */
  pen(colour, width = 1, alpha = 1) {
    this.context.strokeStyle = this.context.fillStyle = this.style(colour);
    this.context.lineWidth = width;
    this.context.globalAlpha = alpha;
  }

  /**
   * @param {number} x0
   * @param {number} y0
   * @param {number} x1
   * @param {number} y1
   */
  line(x0, y0, x1, y1) {
    this.context.beginPath();
    this.context.moveTo(x0, y0);
    this.context.lineTo(x1, y1);
    this.context.stroke();
  }

  /**
   * Makes a circle the current path, to stroke or to fill.
   * @param {{x: number, y: number}} centre
   * @param {number} radius
   */
  circle(centre, radius) {
    this.context.beginPath();
    this.context.arc(centre.x, centre.y, radius, 0, 2 * Math.PI);
    return this.context;
  }
}
