/** @file The time slider, which pauses, scrubs and replays. The chosen instant itself is part of
 * the choice. */

import {find, findInput, setText} from "./dom.js";
import * as format from "./format.js";
import {clamp, clockText, instantText, nanoseconds, parseInstant, seconds} from "./instant.js";
import {Past} from "./past.js";
import {Surface} from "./surface.js";

/** @typedef {import("./past.js").Span} Span */

const THUMB = 14; // its width in pixels, as in the style sheet

export class Timeline {
  /**
   * @param {import("./choice.js").Choice} choice
   * @param {() => void} refresh asks for a new listing of the frames
   */
  constructor(choice, refresh) {
    this.choice = choice;
    this.past = new Past();
    this.slider = findInput("#slider");
    this.track = new Surface("#track", () => this.drawTrack());
    /** @type {Span|null} what the slider spans */
    this.window = null;
    /** The user has paused, and the next listing will say at which instant. */
    this.pausing = false;
    this.playing = false;
    this.dragging = false;
    this.nextStep = 0;

    find("#play").addEventListener("click", () => {
      if (choice.time === null) {
        this.pausing = true;
        refresh();
      } else {
        this.setPlaying(!this.playing);
      }
    });
    find("#live").addEventListener("click", () => this.goTo(null));
    find("#zoom").addEventListener("change", () => {
      this.window = null;
      this.show();
    });
    findInput("#instant").addEventListener("change", () => this.readInstant());
    this.listenToSlider();
  }

  listenToSlider() {
    const {slider} = this;
    slider.addEventListener("input", () => {
      if (this.window) {
        const {from, to} = this.window;
        const part = BigInt(slider.valueAsNumber) * (to - from) / BigInt(slider.max);
        this.goTo(from + part);
      }
    });
    // The span stands still under the pointer, although new samples keep arriving.
    slider.addEventListener("pointerdown", () => this.dragging = true);
    for (const end of ["pointerup", "pointercancel"]) {
      addEventListener(end, () => this.dragging = false);
    }
    slider.addEventListener("pointermove", (event) => slider.title = this.gapsAt(event.offsetX));
  }

  readInstant() {
    const input = findInput("#instant");
    const instant = parseInstant(input.value);
    const valid = instant !== null || input.value.trim() === "";
    input.setCustomValidity(valid ? "" : "Give the instant in seconds, such as 1700000000.25.");
    if (input.reportValidity()) {
      this.goTo(instant);
    }
  }

  /** @param {bigint|null} instant null for live */
  goTo(instant) {
    this.playing = this.pausing = false;
    this.choice.setTime(instant);
  }

  /** @param {boolean} playing */
  setPlaying(playing) {
    const {choice, past: {span}} = this;
    this.playing = playing;
    if (playing && span && choice.time !== null) {
      // From the end, or from outside of what is held, a replay starts at the beginning.
      const inside = choice.time >= span.from && choice.time < span.to;
      choice.setTime(inside ? choice.time : span.from);
      this.advance(performance.now());
    }
    this.show();
  }

  /** @param {number} before when the instant last moved, in milliseconds */
  advance(before) {
    cancelAnimationFrame(this.nextStep);
    this.nextStep = requestAnimationFrame(() => {
      const {choice, past: {span}} = this;
      if (this.playing && span && choice.time !== null) {
        const now = performance.now();
        const step = nanoseconds((now - before) / 1000 * Number(findInput("#speed").value));
        const next = clamp(choice.time + step, span.from);
        if (next < span.to) {
          choice.setTime(next);
          this.advance(now);
        } else {
          this.goTo(null);
        }
      }
    });
  }

  /** Call it when the frames have been listed, or the fixed frame has changed. */
  setTree() {
    this.past.setTree(this.choice.forest.treeOf(this.choice.fixed));
    if (this.past.span && this.pausing) {
      this.goTo(this.past.span.to);
    }
    this.show();
  }

  /** Keeps the slider's span within what is held, and around the chosen instant. */
  moveWindow() {
    const {window, past: {span}, choice: {time}} = this;
    const length = nanoseconds(Number(findInput("#zoom").value));
    if (!span || length === 0n || length >= span.to - span.from) {
      this.window = span;
      return;
    }
    const stays = window && time !== null && window.to - window.from === length &&
      time >= window.from && time <= window.to;
    const wanted = stays ? window.from : (time ?? span.to) - length / 2n;
    const from = clamp(wanted, span.from, span.to - length);
    this.window = {from, to: from + length};
  }

  /**
   * @param {bigint} instant
   * @returns {number} 0 at the slider's start and 1 at its end
   */
  fractionOf(instant) {
    const {from, to} = this.window || {from: 0n, to: 0n};
    return to > from ? Number(clamp(instant, from, to) - from) / Number(to - from) : 1;
  }

  /** @param {bigint} instant */
  pixelOf(instant) {
    return THUMB / 2 + this.fractionOf(instant) * (this.track.width - THUMB);
  }

  show() {
    const {slider, choice: {time}} = this;
    if (!this.dragging) {
      this.moveWindow();
      slider.valueAsNumber = Number(slider.max) * (time === null ? 1 : this.fractionOf(time));
    }
    const {window} = this;
    const shown = time ?? (window && window.to);
    slider.disabled = findInput("#play").disabled = !window;
    slider.setAttribute("aria-valuetext", time === null ? "live" : clockText(time));
    setText(find("#play"), time === null || this.playing ? "Pause" : "Play");
    setText(find("#clock"), shown === null ? "No samples yet" : clockText(shown));
    setText(find("#length"), window ? format.duration(seconds(window.to - window.from)) : "");
    find("#live").setAttribute("aria-pressed", String(time === null));
    const input = findInput("#instant");
    if (document.activeElement !== input) {
      input.value = time === null ? "" : instantText(time);
    }
    this.track.redraw();
  }

  visibleGaps() {
    const {window} = this;
    return this.past.gaps().filter(({from, to}) => window && to > window.from && from < window.to);
  }

  /** @param {number} x a pixel of the slider */
  gapsAt(x) {
    return this.visibleGaps()
      .filter(({from, to}) => x >= this.pixelOf(from) - 2 && x <= this.pixelOf(to) + 2)
      .slice(0, 10).map(({frame, others, from, to}) => {
        const who = others > 0 ? `${frame} and ${format.count(others, "other frame")}` : frame;
        return `No sample for ${format.duration(seconds(to - from))}: ${who}`;
      }).join("\n");
  }

  drawTrack() {
    const {track, track: {context, width, height}} = this;
    track.pen(this.window ? "grid" : "border");
    context.fillRect(THUMB / 2, height / 2 - 3, width - THUMB, 6);
    track.pen("silent");
    for (const {from, to} of this.visibleGaps()) {
      const left = this.pixelOf(from);
      context.fillRect(left, height / 2 - 5, Math.max(this.pixelOf(to) - left, 2), 10);
    }
  }
}
