/** @file A perspective camera that orbits a point of the fixed frame, z up. All of it is in
 * doubles, so a robot at map coordinates of millions of metres stands as still as one at zero. */

/** @typedef {number[]} Vector x, y and z */
/** @typedef {{x: number, y: number, depth: number}} Pixel CSS pixels, y down; metres ahead */

const HALF_VIEW = Math.tan(17 * Math.PI / 180);
const NEAR = 0.01; // the near plane, as a fraction of the distance to the centre
const MARGIN = 64; // pixels that a fit leaves for axes and labels

/**
 * @param {Vector} a
 * @param {Vector} b
 */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/**
 * a + k b
 * @param {Vector} a
 * @param {number} k
 * @param {Vector} b
 */
export const along = (a, k, b) => [a[0] + k * b[0], a[1] + k * b[1], a[2] + k * b[2]];

/**
 * @param {Vector} a
 * @param {Vector} b
 */
export const between = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);

export class Camera {
  constructor() {
    this.centre = [0, 0, 0];
    this.distance = 3;
    this.azimuth = -0.9;
    this.elevation = 0.48;
    this.width = this.height = this.focal = 1;
    this.right = this.up = this.ahead = [0, 0, 0];
    this.orbit(0, 0);
  }

  /**
   * @param {number} width
   * @param {number} height
   */
  resize(width, height) {
    this.width = width;
    this.height = height;
    this.focal = Math.min(width, height) / 2 / HALF_VIEW;
  }

  /**
   * @param {number} dx pixels dragged
   * @param {number} dy
   */
  orbit(dx, dy) {
    this.azimuth -= dx * 0.008;
    this.elevation = Math.min(Math.max(this.elevation + dy * 0.008, -Math.PI / 2), Math.PI / 2);
    const [ca, sa] = [Math.cos(this.azimuth), Math.sin(this.azimuth)];
    const [ce, se] = [Math.cos(this.elevation), Math.sin(this.elevation)];
    this.right = [-sa, ca, 0];
    this.up = [-se * ca, -se * sa, ce];
    this.ahead = [-ce * ca, -ce * sa, -se];
  }

  /**
   * @param {number} dx pixels dragged
   * @param {number} dy
   */
  pan(dx, dy) {
    const metres = this.distance / this.focal;
    this.centre = along(along(this.centre, -dx * metres, this.right), dy * metres, this.up);
  }

  /**
   * Multiplies the distance, keeping in place what is at the given pixel.
   * @param {number} factor
   * @param {number} [x]
   * @param {number} [y]
   */
  zoom(factor, x = this.width / 2, y = this.height / 2) {
    this.pan(this.width / 2 - x, this.height / 2 - y);
    this.distance = Math.min(Math.max(this.distance * factor, 1e-5), 1e13);
    this.pan(x - this.width / 2, y - this.height / 2);
  }

  /**
   * Moves as close as possible while all the points stay in view. It does not rotate.
   * @param {Vector[]} points
   */
  fit(points) {
    if (points.length === 0) {
      return;
    }
    this.centre = points[0];
    for (const axis of [this.right, this.up, this.ahead]) {
      const offsets = points.map((point) => dot(along(point, -1, this.centre), axis));
      const least = offsets.reduce((a, b) => Math.min(a, b));
      const most = offsets.reduce((a, b) => Math.max(a, b));
      this.centre = along(this.centre, (least + most) / 2, axis);
    }
    const [slopeX, slopeY] = [this.width, this.height]
      .map((size) => Math.max(size / 2 - MARGIN, size / 3) * 0.9 / this.focal);
    let distance = 0;
    for (const point of points) {
      const offset = along(point, -1, this.centre);
      const [x, y, z] = [this.right, this.up, this.ahead].map((axis) => dot(offset, axis));
      distance = Math.max(distance, Math.abs(x) / slopeX - z, Math.abs(y) / slopeY - z, -2 * z);
    }
    this.distance = distance > 1e-6 ? Math.min(distance, 1e13) : 3;
  }

  /** Nothing nearer than this many metres is drawn. */
  get near() {
    return NEAR * this.distance;
  }

  /** The transform from the fixed frame to the camera's axes: x right, y up and z ahead. */
  view() {
    const axes = [this.right, this.up, this.ahead];
    const eye = along(this.centre, -this.distance, this.ahead);
    const turn = [0, 1, 2].flatMap((i) => axes.map((axis) => axis[i]));
    return [...turn, ...axes.map((axis) => -dot(eye, axis))];
  }

  /**
   * @param {Vector} point
   * @returns {Pixel} valid only if `sees` is true for it
   */
  project(point) {
    const offset = along(point, -1, this.centre);
    const depth = this.distance + dot(offset, this.ahead);
    return {
      x: this.width / 2 + dot(offset, this.right) * this.focal / depth,
      y: this.height / 2 - dot(offset, this.up) * this.focal / depth,
      depth,
    };
  }

  /**
   * @param {Pixel} pixel
   * @param {number} [margin] how far outside of the view still counts
   */
  sees({x, y, depth}, margin = 0) {
    return depth > this.near &&
      x >= -margin && x <= this.width + margin && y >= -margin && y <= this.height + margin;
  }

  /**
   * The part of a segment that is in front of the camera.
   * @param {Vector} a
   * @param {Vector} b
   * @returns {Pixel[]|null}
   */
  segment(a, b) {
    const {near} = this;
    const [p, q] = [this.project(a), this.project(b)];
    if (p.depth >= near && q.depth >= near) {
      return [p, q];
    }
    if (p.depth < near && q.depth < near) {
      return null;
    }
    const cut = this.project(along(a, (near - p.depth) / (q.depth - p.depth), along(b, -1, a)));
    return p.depth < near ? [cut, q] : [p, cut];
  }
}
