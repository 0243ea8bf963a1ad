/** @file Draws parts with WebGL 2, on a canvas that is not in the document. */

import {buildProgram} from "./shaders.js";
import {VERTEX_WORDS} from "./shapes.js";

/** @typedef {import("./shapes.js").Part} Part */
/** @typedef {{array: WebGLVertexArrayObject|null, texture: WebGLTexture|null}} Upload */

/** An instance is a pose in the camera's axes, and then a colour. */
const INSTANCE_FLOATS = 16;

export class Painter {
  /**
   * @param {boolean} antialias
   * @param {() => void} onChange is called when the browser takes the GPU away or gives it back
   * @returns {Painter|null} null without WebGL
   */
  static create(antialias, onChange) {
    const canvas = document.createElement("canvas");
    const gl = canvas.getContext("webgl2", {antialias, preserveDrawingBuffer: true});
    const painter = gl && new Painter(canvas, gl);
    canvas.addEventListener("webglcontextlost", (event) => {
      event.preventDefault(); // which asks for it to be restored
      onChange();
    });
    canvas.addEventListener("webglcontextrestored", () => {
      painter?.prepare();
      onChange();
    });
    return painter?.prepare() ? painter : null;
  }

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {WebGL2RenderingContext} gl
   */
  constructor(canvas, gl) {
    this.canvas = canvas;
    this.gl = gl;
    /** @type {Map<Part, Upload>} */
    this.uploads = new Map();
    /** @type {Map<ImageBitmap, WebGLTexture|null>} */
    this.textures = new Map();
    /** @type {WebGLBuffer|null} */
    this.instances = null;
    /** @type {(WebGLUniformLocation|null)[]} `lens` and `hasImage` */
    this.uniforms = [];
  }

  get isReady() {
    return !this.gl.isContextLost();
  }

  /** @returns {boolean} whether it can draw */
  prepare() {
    const {gl} = this;
    const program = buildProgram(gl);
    if (program) {
      this.uploads.clear();
      this.textures.clear();
      this.instances = gl.createBuffer();
      this.uniforms = ["lens", "hasImage"].map((name) => gl.getUniformLocation(program, name));
      gl.useProgram(program);
      gl.enable(gl.DEPTH_TEST);
      gl.depthFunc(gl.LEQUAL);
      gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    }
    return program !== null;
  }

  /** @param {ImageBitmap} image */
  textureOf(image) {
    const {gl} = this;
    if (!this.textures.has(image)) {
      const texture = gl.createTexture();
      gl.bindTexture(gl.TEXTURE_2D, texture);
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, image);
      gl.generateMipmap(gl.TEXTURE_2D);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR_MIPMAP_LINEAR);
      this.textures.set(image, texture);
    }
    return this.textures.get(image) || null;
  }

  /**
   * Describes the bound buffer as consecutive attributes.
   * @param {number} first the location of the first
   * @param {number[]} sizes in floats; 0 stands for a colour of 4 bytes
   * @param {number} words the size of one item
   * @param {number} divisor 0 for vertices, 1 for instances
   */
  describe(first, sizes, words, divisor) {
    const {gl} = this;
    let offset = 0;
    sizes.forEach((size, i) => {
      const type = size ? gl.FLOAT : gl.UNSIGNED_BYTE;
      gl.enableVertexAttribArray(first + i);
      gl.vertexAttribPointer(first + i, size || 4, type, !size, 4 * words, 4 * offset);
      gl.vertexAttribDivisor(first + i, divisor);
      offset += size || 1;
    });
  }

  /** @param {Part} part */
  upload(part) {
    const {gl} = this;
    const texture = part.image ? this.textureOf(part.image) : null;
    const upload = {array: gl.createVertexArray(), texture};
    gl.bindVertexArray(upload.array);
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
    gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, part.indices, gl.STATIC_DRAW);
    gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
    gl.bufferData(gl.ARRAY_BUFFER, part.vertices, gl.STATIC_DRAW);
    this.describe(0, [3, 3, 2, 0], VERTEX_WORDS, 0);
    gl.bindBuffer(gl.ARRAY_BUFFER, this.instances);
    this.describe(4, [3, 3, 3, 3, 4], INSTANCE_FLOATS, 1);
    this.uploads.set(part, upload);
    return upload;
  }

  /**
   * Starts a new picture.
   * @param {{width: number, height: number}} size in pixels
   * @param {import("./camera.js").Camera} camera
   */
  begin({width, height}, camera) {
    const {gl, canvas} = this;
    if (canvas.width !== width || canvas.height !== height) {
      Object.assign(canvas, {width, height});
    }
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
    this.setBlending(false);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    const {focal, near} = camera;
    gl.uniform3f(this.uniforms[0], 2 * focal / camera.width, 2 * focal / camera.height, near);
  }

  /** @param {boolean} blends whether what follows lets what is behind it show through */
  setBlending(blends) {
    const {gl} = this;
    gl[blends ? "enable" : "disable"](gl.BLEND);
    gl.depthMask(!blends);
  }

  /**
   * Draws a part many times in one call.
   * @param {Part} part
   * @param {number[]} instances INSTANCE_FLOATS numbers for each time
   */
  draw(part, instances) {
    const {gl} = this;
    const {array, texture} = this.uploads.get(part) || this.upload(part);
    gl.bindVertexArray(array);
    gl.bindTexture(gl.TEXTURE_2D, texture);
    gl.uniform1i(this.uniforms[1], Number(texture !== null));
    gl.bufferData(gl.ARRAY_BUFFER, new Float32Array(instances), gl.STREAM_DRAW);
    const count = instances.length / INSTANCE_FLOATS;
    gl.drawElementsInstanced(gl.TRIANGLES, part.indices.length, gl.UNSIGNED_INT, 0, count);
  }
}
