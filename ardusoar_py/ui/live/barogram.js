// Height over the last quarter of an hour, between the floor and the ceiling, and over the ground.
import { begin, colour, fill, label, liftColour, path, stroke, whole } from "./draw.js";

const SPAN_S = 900;

export function drawBarogram({ now, track }) {
  const [pen, width, height] = begin("barogram");
  if (!now.at || track.length < 2) return;
  const end = Math.max(now.time, track.at(-1).time);
  const aboveHome = (amsl) => (amsl === null ? null : amsl - now.homeAmsl);
  const recent = track
    .filter((point) => end - point.time < SPAN_S)
    .map((point) => ({ ...point, alt: aboveHome(point.amsl), ground: aboveHome(point.ground) }));
  if (!recent.length) return;
  const highest = Math.max(0, ...recent.map((point) => point.alt));
  const limits = (now.limits ?? []).filter((limit) => limit !== null && limit >= 0 && limit < 3 * highest + 100);
  const lowest = Math.min(...recent.map((point) => point.alt));
  const low = Math.min(0, lowest, ...recent.map((point) => point.ground ?? 0));
  const high = Math.max(highest, ...limits) + 10;
  const x = (time) => width / 2 - 4 - ((end - time) / SPAN_S) * (width - 44);
  const y = (alt) => height / 2 - 18 - ((alt - low) / (high - low)) * (height - 28);
  const ground = recent.map((point) => [x(point.time), y(point.ground ?? low)]);
  path(pen, [[ground[0][0], y(low)], ...ground, [x(end), y(low)]], true);
  fill(pen, colour("hill"));
  for (const limit of limits) {
    path(pen, [[x(end - SPAN_S), y(limit)], [x(end), y(limit)]]);
    stroke(pen, colour("warning"), 1.5, [2, 5]);
    label(pen, whole(limit), 18 - width / 2, y(limit), colour("warning"));
  }
  for (const alt of limits.length ? [] : [low, highest]) label(pen, whole(alt), 20 - width / 2, y(alt), colour("quiet"));
  for (const minutes of [10, 5]) label(pen, `−${minutes} min`, x(end - 60 * minutes), height / 2 - 8, colour("quiet"));
  let from = recent[0];
  for (const point of recent) {
    if (point.joined && x(point.time) - x(from.time) < 1) continue; // It is too short to see.
    path(pen, [[x(from.time), y(from.alt)], [x(point.time), y(point.alt)]]);
    if (point.joined) stroke(pen, point.lift === null ? colour("motor") : liftColour(point.smooth), 3);
    from = point;
  }
}
