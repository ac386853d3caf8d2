// Height over the last quarter of an hour, between the floor and the ceiling, and over the ground.
import { begin, colour, fill, label, liftColour, path, stroke } from "./draw.js";

const SPAN_S = 900;

export function drawBarogram({ now, track }) {
  const [pen, width, height] = begin("barogram");
  if (!now.at || track.length < 2) return;
  const end = track.at(-1).time;
  const recent = track.filter((point) => point.time <= end && end - point.time < SPAN_S);
  const highest = Math.max(...recent.map((point) => point.alt));
  const limits = now.limits.filter((limit) => limit >= 0 && limit < 3 * highest + 100);
  const low = Math.min(0, ...recent.map((point) => Math.min(point.alt, point.ground ?? 0)));
  const high = Math.max(highest, ...limits) + 10;
  const x = (time) => width / 2 - 4 - ((end - time) / SPAN_S) * (width - 44);
  const y = (alt) => height / 2 - 18 - ((alt - low) / (high - low)) * (height - 28);
  const ground = recent.map((point) => [x(point.time), y(point.ground ?? low)]);
  path(pen, [[ground[0][0], y(low)], ...ground, [x(end), y(low)]], true);
  fill(pen, colour("hill"));
  for (const limit of limits) {
    path(pen, [[x(end - SPAN_S), y(limit)], [x(end), y(limit)]]);
    stroke(pen, colour("warning"), 1.5, [2, 5]);
    label(pen, `${Math.round(limit)}`, 18 - width / 2, y(limit), colour("warning"));
  }
  for (const minutes of [10, 5]) label(pen, `${minutes} min ago`, x(end - 60 * minutes), height / 2 - 8, colour("quiet"));
  let from = recent[0];
  for (const point of recent) {
    if (point.joined && x(point.time) - x(from.time) < 1) continue; // too short to see
    path(pen, [[x(from.time), y(from.alt)], [x(point.time), y(point.alt)]]);
    if (point.joined) stroke(pen, point.lift === null ? colour("motor") : liftColour(point.smooth), 3);
    from = point;
  }
}
