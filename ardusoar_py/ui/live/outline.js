// The mission and the limits on the map, in the report's colours, with their key.
import { colour, fill, label, path, ring, stroke } from "./draw.js";

const MOST_NUMBERED = 30;
const DOTS = [1, 6];

export const NO_OUTLINE = { waypoints: [], lines: [], holds: [], fence: [], radius: null, drift: null };

// Call it on a clear canvas, since the drift limit is made by rubbing out all but the edge of a broad line.
export function drawDriftLimit(pen, { lines, drift }, at, scale) {
  if (!drift) return;
  trace(pen, lines, at);
  stroke(pen, colour("warning"), 2 * drift * scale + 3);
  pen.globalCompositeOperation = "destination-out";
  stroke(pen, colour("ink"), 2 * drift * scale);
  pen.globalCompositeOperation = "source-over";
}

export function drawOutline(pen, { waypoints, lines, holds, fence, radius }, at, scale) {
  for (const zone of fence) {
    if (zone.circle) ring(pen, ...at(zone.circle), zone.circle[2] * scale);
    else path(pen, zone.corners.map(at), true);
    if (zone.keepOut) fill(pen, colour("bad"), 0.18);
    stroke(pen, colour("bad"), 3, [10, 7]);
  }
  if (radius) {
    ring(pen, ...at(radius), radius[2] * scale);
    stroke(pen, colour("warning"), 3, DOTS);
  }
  trace(pen, lines, at);
  stroke(pen, colour("accent"), 1.5);
  for (const hold of holds) {
    ring(pen, ...at(hold), hold[2] * scale);
    stroke(pen, colour("accent"), 1.5);
  }
  for (const waypoint of waypoints.length > MOST_NUMBERED ? [] : waypoints) {
    const [x, y] = at(waypoint);
    pen.fillStyle = colour("accent");
    pen.fillRect(x - 4, y - 4, 8, 8);
    label(pen, `${waypoint[2]}`, x + 13, y + 11, colour("accent"));
  }
}

export function showKey({ waypoints, fence, radius, drift }, now) {
  const drawn = { mission: waypoints.length, fence: fence.length, radius, drift, orbit: now.orbit };
  for (const [name, shown] of Object.entries(drawn)) document.getElementById(`key-${name}`).hidden = !shown;
  document.getElementById("key-orbit").textContent = now.state === "observing" ? "would circle" : "our circle";
}

function trace(pen, lines, at) {
  pen.beginPath();
  for (const [from, to] of lines) {
    pen.moveTo(...at(from));
    pen.lineTo(...at(to));
  }
}
