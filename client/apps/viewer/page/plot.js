/** @file Three values over the last seconds. */

import {AXES} from "./grid.js";
import {fixed, roundStep} from "./format.js";
import {Surface} from "./surface.js";

const SPAN_MS = 10000;
// Points that are further apart are not joined. That happens after the page was hidden.
const GAP_MS = 2000;
const LEAST_RANGE = 1e-3; // so that rounding noise does not fill the plot
const [TOP, BOTTOM, RIGHT] = [9, 19, 8];

export class Plot {
  /**
   * @param {string} selector
   * @param {number} wrap a step larger than this is an angle that wraps, and is not joined
   */
  constructor(selector, wrap) {
    this.surface = new Surface(selector, () => this.draw());
    this.wrap = wrap;
    /** @type {{time: number, values: number[]}[]} */
    this.points = [];
  }

  /** @param {number[]} values none for a gap */
  add(values) {
    const time = performance.now();
    this.points = this.points.filter((point) => time - point.time <= SPAN_MS);
    this.points.push({time, values});
    this.surface.redraw();
  }

  clear() {
    this.points = [];
    this.surface.redraw();
  }

  draw() {
    const {surface, surface: {context, width, height}} = this;
    const all = this.points.flatMap((point) => point.values);
    if (all.length === 0) {
      return;
    }
    const [least, most] = [Math.min(...all), Math.max(...all)];
    const range = Math.max(most - least, LEAST_RANGE, Math.abs(most) * 1e-9);
    const low = (least + most - range) / 2;
    /** @param {number} value */
    const toY = (value) => height - BOTTOM - (value - low) / range * (height - TOP - BOTTOM);
    const step = roundStep(range / 5);
    const ticks = [0, 1, 2, 3, 4, 5].map((i) => (Math.ceil(low / step) + i) * step)
      .filter((tick) => tick <= low + range);
    const texts = ticks.map((tick) => fixed(tick, Math.max(0, -Math.floor(Math.log10(step)))));

    context.font = `10px ${surface.style("sans")}`;
    context.textBaseline = "middle";
    context.textAlign = "right";
    const left = 12 + Math.max(20, ...texts.map((text) => context.measureText(text).width));
    ticks.forEach((tick, i) => {
      const y = Math.round(toY(tick)) + 0.5;
      surface.pen("border");
      surface.line(left, y, width - RIGHT, y);
      surface.pen("muted");
      context.fillText(texts[i], left - 6, y);
    });
    context.fillText("now", width - RIGHT, height - 8);
    context.textAlign = "left";
    context.fillText(`${SPAN_MS / 1000} s ago`, left, height - 8);

    const now = this.points[this.points.length - 1].time;
    this.drawCurves((time) => width - RIGHT - (now - time) / SPAN_MS * (width - RIGHT - left), toY);
  }

  /**
   * @param {(time: number) => number} toX
   * @param {(value: number) => number} toY
   */
  drawCurves(toX, toY) {
    const {surface, surface: {context}} = this;
    context.lineJoin = "round";
    AXES.forEach((colour, axis) => {
      surface.pen(colour, 1.5);
      context.beginPath();
      let last = {time: -Infinity, value: NaN};
      for (const {time, values} of this.points) {
        const value = values.length > 0 ? values[axis] : NaN;
        if (time - last.time < GAP_MS && Math.abs(value - last.value) < this.wrap) {
          context.lineTo(toX(time), toY(value));
        } else {
          context.moveTo(toX(time), toY(value));
        }
        last = {time, value};
      }
      context.stroke();
    });
  }
}
