/** @file The WebGL program that shades parts. It works in the camera's axes: x right, y up and
 * z ahead. The page subtracts the camera's position in doubles, so floats are precise enough. */

const VERTEX = `#version 300 es
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;
layout(location = 3) in vec4 tint;
layout(location = 4) in mat4x3 pose;
layout(location = 8) in vec4 colour;
uniform vec3 lens; // the focal length in half widths and in half heights, and the near plane
out vec3 vPosition, vNormal;
out vec2 vUv;
out vec4 vColour;

void main() {
  vPosition = pose * vec4(position, 1.0);
  // The cofactors carry a normal through any scale or shear.
  mat3 a = mat3(pose) / (length(pose[0]) + length(pose[1]) + length(pose[2]));
  vNormal = mat3(cross(a[1], a[2]), cross(a[2], a[0]), cross(a[0], a[1])) * normal;
  vUv = uv;
  vColour = colour * tint;
  gl_Position = vec4(vPosition.xy * lens.xy, vPosition.z - 2.0 * lens.z, vPosition.z);
}`;

const FRAGMENT = `#version 300 es
precision highp float;
uniform sampler2D image;
uniform bool hasImage;
in vec3 vPosition, vNormal;
in vec2 vUv;
in vec4 vColour;
out vec4 pixel;

const vec3 KEY_LIGHT = normalize(vec3(-0.45, 0.7, -0.55));
const vec3 HALFWAY = normalize(KEY_LIGHT + vec3(0.0, 0.0, -1.0));

void main() {
  vec3 n = dot(vNormal, vNormal) > 0.0 ? normalize(vNormal) : vec3(0.0, 0.0, -1.0);
  // Both sides are lit, since many meshes are open, mirrored or wound the wrong way.
  vec3 face = cross(dFdx(vPosition), dFdy(vPosition));
  n = dot(n, face) > 0.0 ? -n : n;
  vec3 colour = vColour.rgb;
  if (hasImage) {
    colour *= texture(image, vUv).rgb;
  }
  float light = 0.36 + 0.44 * max(dot(n, KEY_LIGHT), 0.0) + 0.24 * max(-n.z, 0.0);
  float shine = 0.14 * pow(max(dot(n, HALFWAY), 0.0), 40.0);
  // Black is lifted a little, so that a black robot still shows its shape.
  pixel = vec4(min(mix(vec3(0.09), vec3(1.0), colour) * light + shine, 1.0), 1.0) * vColour.a;
}`;

/**
 * @param {WebGL2RenderingContext} gl
 * @returns {WebGLProgram|null} null if this browser's WebGL cannot run it
 */
export function buildProgram(gl) {
  const program = gl.createProgram();
  const [vertex, fragment] = [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].map((x) => gl.createShader(x));
  if (!program || !vertex || !fragment) {
    return null;
  }
  gl.shaderSource(vertex, VERTEX);
  gl.shaderSource(fragment, FRAGMENT);
  for (const shader of [vertex, fragment]) {
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  return gl.getProgramParameter(program, gl.LINK_STATUS) ? program : null;
}
