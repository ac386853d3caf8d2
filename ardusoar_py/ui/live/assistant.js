// The thermal assistant: the lift met round the last turn, with the aircraft fixed at the side and flying upwards.
import { TAU, begin, colour, fill, glider, label, liftColour, path, ring, stroke, wrap } from "./draw.js";

const LONGEST_TURN_S = 45;
const LEAST_TURN = 0.75 * TAU;

// The last turn's readings, each with the compass bearing from the circle's middle at which it was met.
export function lastTurn(track) {
  const readings = [];
  let [turned, lately] = [0, 0];
  for (let i = track.length - 1; i > 0 && Math.abs(turned) < TAU; i--) {
    const [point, step] = [track[i], wrap(track[i].heading - track[i - 1].heading)];
    if (point.lift === null || track.at(-1).time - point.time > LONGEST_TURN_S) break;
    if (!readings.length || track.at(-1).time - point.time < 3) lately += step;
    turned += step;
    readings.push({ heading: point.heading - step / 2, lift: point.smooth, arc: Math.abs(step) });
  }
  const side = Math.sign(turned); // 1 turning right
  if (Math.abs(turned) < LEAST_TURN || lately * side < 0.15) return null;
  for (const reading of readings) reading.bearing = reading.heading - (side * TAU) / 4;
  const sum = (part) => readings.reduce((total, reading) => total + part(reading) * reading.arc, 0);
  const mean = sum((reading) => reading.lift) / sum(() => 1);
  const [north, east] = [Math.cos, Math.sin].map((axis) => sum((r) => (r.lift - mean) * axis(r.bearing)) / Math.PI);
  return { readings, side, mean, best: Math.atan2(east, north), lopsided: Math.hypot(north, east) };
}

export function drawAssistant(track) {
  const [pen, width] = begin("assistant");
  const [radius, turn] = [width / 2 - 17, lastTurn(track)];
  for (const share of [0.5, 1]) {
    ring(pen, 0, 0, radius * share);
    stroke(pen, colour("rule"), 2);
  }
  if (!turn) return label(pen, "no turn yet", 0, 0, colour("quiet"));
  const heading = track.at(-1).heading;
  const at = (bearing, distance) => [Math.sin(bearing - heading) * distance, -Math.cos(bearing - heading) * distance];
  const most = Math.max(1, Math.ceil(Math.max(...turn.readings.map((reading) => Math.abs(reading.lift)))));
  path(pen, turn.readings.map((reading) => at(reading.bearing, (radius * (1 + reading.lift / most)) / 2)), true);
  fill(pen, liftColour(turn.mean), 0.55);
  stroke(pen, colour("ink"), 2);
  if (turn.lopsided > 0.15) {
    const length = radius * Math.min(0.9, 0.4 + turn.lopsided / most);
    path(pen, [[0, 0], at(turn.best, length)]);
    stroke(pen, colour("ink"), 4);
    path(pen, [at(turn.best - 0.3, length - 12), at(turn.best, length), at(turn.best + 0.3, length - 12)]);
    stroke(pen, colour("ink"), 4);
  }
  label(pen, `+${most}`, 0, -radius - 8, colour("quiet"));
  glider(pen, -turn.side * radius, 0, 0);
}
