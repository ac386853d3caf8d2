// What the canvases share.
import { LIFT_SCALE } from "./theme.js";

export const TAU = 2 * Math.PI;
const style = getComputedStyle(document.documentElement);
export const colour = (name) => style.getPropertyValue(`--${name}`);
export const wrap = (angle) => angle - TAU * Math.round(angle / TAU);
export const whole = (value) => `${Math.round(value) || 0}`.replace("-", "−");

export function signed(value, digits = 1) {
  const size = Math.abs(value).toFixed(digits);
  return Number(size) ? (value < 0 ? "−" : "+") + size : size;
}

const channels = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
const stops = LIFT_SCALE.map(([lift, hex]) => [lift, channels(hex)]);

export function liftColour(lift) {
  const next = stops.findIndex(([at]) => at >= lift);
  if (next <= 0) return LIFT_SCALE.at(next)[1];
  const [[low, from], [high, to]] = [stops[next - 1], stops[next]];
  return `rgb(${from.map((value, i) => Math.round(value + ((to[i] - value) * (lift - low)) / (high - low)))})`;
}

// A cleared context in CSS pixels, with its origin in the middle.
export function begin(id) {
  const canvas = document.getElementById(id);
  const [width, height, sharpness] = [canvas.clientWidth, canvas.clientHeight, devicePixelRatio];
  [canvas.width, canvas.height] = [width * sharpness, height * sharpness];
  const pen = canvas.getContext("2d");
  pen.setTransform(sharpness, 0, 0, sharpness, canvas.width / 2, canvas.height / 2);
  Object.assign(pen, { lineCap: "round", lineJoin: "round", textAlign: "center", textBaseline: "middle" });
  pen.font = "700 15px system-ui, sans-serif";
  return [pen, width, height];
}

export function path(pen, points, closed = false) {
  pen.beginPath();
  for (const point of points) pen.lineTo(...point);
  if (closed) pen.closePath();
}

export function ring(pen, x, y, radius) {
  pen.beginPath();
  pen.arc(x, y, Math.max(radius, 0), 0, TAU);
}

export function stroke(pen, ink, width, dashes = []) {
  Object.assign(pen, { strokeStyle: ink, lineWidth: width });
  pen.setLineDash(dashes);
  pen.stroke();
  pen.setLineDash([]);
}

export function fill(pen, ink, opacity = 1) {
  Object.assign(pen, { fillStyle: ink, globalAlpha: opacity });
  pen.fill();
  pen.globalAlpha = 1;
}

export function label(pen, text, x, y, ink = colour("ink")) {
  Object.assign(pen, { strokeStyle: colour("paper"), lineWidth: 4, fillStyle: ink });
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
}

export function glider(pen, x, y, heading) {
  pen.save();
  pen.translate(x, y);
  pen.rotate(heading);
  const lines = [[[0, -8], [0, 12]], [[-15, 0], [15, 0]], [[-5, 12], [5, 12]]];
  for (const [ink, width] of [["paper", 8], ["ink", 4]]) {
    for (const line of lines) {
      path(pen, line);
      stroke(pen, colour(ink), width);
    }
  }
  pen.restore();
}
