// The track from above, north up.
import { begin, colour, fill, glider, label, liftColour, path, ring, signed, stroke } from "./draw.js";
import { drawGround } from "./ground.js";
import { drawDriftLimit, drawOutline } from "./outline.js";

export const ZOOMS = ["fit", "near", "far", "all"];
const [NEAR, FAR] = [130, 500]; // These are metres from the middle to the edge.
const FADE_S = 240; // After this long, the air has moved on.

const freshness = (age) => Math.max(0.18, 1 - Math.max(age, 0) / FADE_S);

// One pixel for each cell of the strategy's map. The less sure it is, the clearer the pixel.
export function paintAir({ corner, cell, lift, doubt }, time) {
  const cells = Math.sqrt(lift.length);
  const image = Object.assign(document.createElement("canvas"), { width: cells, height: cells });
  const pen = image.getContext("2d");
  lift.forEach((value, i) => {
    Object.assign(pen, { fillStyle: liftColour(value ?? 0), globalAlpha: 0.6 * Math.max(0, 1 - (doubt[i] ?? 1) ** 2) ** 1.5 });
    pen.fillRect(i % cells, cells - 1 - Math.floor(i / cells), 1, 1);
  });
  return { image, time, size: cells * cell, northWest: [corner[0] + (cells - 0.5) * cell, corner[1] - cell / 2] };
}

function view(flight, zoom, width, height) {
  const { now, track, outline } = flight;
  if (zoom !== "all") {
    const near = zoom === "near" || (zoom === "fit" && now.orbit && !["ducking", "searching", "rejoining"].includes(now.state));
    const middle = zoom === "fit" && near ? now.orbit : now.at;
    const reach = near ? Math.max(NEAR, 1.3 * Math.hypot(middle[0] - now.at[0], middle[1] - now.at[1])) : FAR;
    return [middle, Math.min(width, height) / 2 / reach];
  }
  const corners = ([north, east, radius]) => [[north - radius, east - radius], [north + radius, east + radius]];
  const edges = outline.fence.filter((zone) => !zone.keepOut).flatMap((zone) => zone.corners ?? corners(zone.circle));
  const places = [now.at, ...track.map((point) => point.at), ...edges, ...outline.waypoints];
  const [[south, north], [west, east]] = [0, 1].map((axis) => {
    const values = places.map((place) => place[axis]);
    return [Math.min(...values) - 60, Math.max(...values) + 60];
  });
  return [[(south + north) / 2, (west + east) / 2], 0.92 * Math.min(height / (north - south), width / (east - west))];
}

export function drawMap(flight, zoom) {
  const [pen, width, height] = begin("map");
  const { now } = flight;
  if (!now.at) return label(pen, "no position yet", 0, 0, colour("quiet"));
  const [middle, scale] = view(flight, zoom, width, height);
  const at = ([north, east]) => [(east - middle[1]) * scale, (middle[0] - north) * scale];

  drawDriftLimit(pen, flight.outline, at, scale);
  if (flight.ground) drawGround(pen, flight.ground, at, scale);
  if (flight.air && now.time - flight.air.time < FADE_S) {
    const { image, northWest, size, time } = flight.air;
    pen.globalAlpha = freshness(now.time - time);
    pen.drawImage(image, ...at(northWest), size * scale, size * scale);
    pen.globalAlpha = 1;
  }
  drawOutline(pen, flight.outline, at, scale);
  if (now.waypoint) {
    path(pen, [at(now.at), at(now.waypoint)]);
    stroke(pen, colour("quiet"), 2, [2, 7]);
  }
  if (now.thermal && !flight.air) {
    ring(pen, ...at(now.thermal), now.thermal[2] * scale);
    fill(pen, liftColour(now.thermal[3]), 0.16);
  }
  drawTrack(pen, flight.track, at, Math.max(width, height));
  for (const thermal of flight.thermals) {
    const [x, y] = at(thermal);
    pen.globalAlpha = freshness(now.time - thermal[3]);
    ring(pen, x, y, 7);
    stroke(pen, colour("ink"), 3);
    if (thermal[2] >= 10) label(pen, `${signed(thermal[2], 0)} m`, x, y - 19);
  }
  pen.globalAlpha = 1;
  if (now.home) label(pen, "⌂ home", ...at(now.home));
  if (now.orbit) {
    ring(pen, ...at(now.orbit), now.orbit[2] * scale);
    stroke(pen, colour("paper"), 6);
    stroke(pen, colour("would"), 3);
  }
  glider(pen, ...at(now.at), now.heading);
  drawRule(pen, scale, width, height);
  if (flight.ground) label(pen, `contours ${flight.ground.gap} m`, width / 2 - 62, height / 2 - 12, colour("contour"));
  if (now.wind) drawWind(pen, now.wind[1], width / 2 - 30, 26 - height / 2);
}

function drawTrack(pen, track, at, size) {
  const motor = colour("motor");
  let from = null;
  for (const point of track) {
    const to = at(point.at);
    const joined = from && point.joined;
    if (joined && Math.hypot(to[0] - from[0], to[1] - from[1]) < 2.5) continue; // It is too short to see.
    if (joined && Math.min(Math.hypot(...from), Math.hypot(...to)) < size) {
      const fresh = freshness(track.at(-1).time - point.time);
      pen.globalAlpha = fresh;
      path(pen, [from, to]);
      if (point.lift === null) stroke(pen, motor, 2.5);
      else stroke(pen, liftColour(point.smooth), 2 + 2.5 * fresh);
    }
    from = to;
  }
}

function drawRule(pen, scale, width, height) {
  const power = 10 ** Math.floor(Math.log10(width / 3 / scale));
  const metres = [5, 2, 1].map((step) => step * power).find((length) => length * scale <= width / 3);
  const [x, y] = [8 - width / 2, height / 2 - 10];
  path(pen, [[x, y], [x + metres * scale, y]]);
  stroke(pen, colour("ink"), 3);
  label(pen, metres < 1000 ? `${metres} m` : `${metres / 1000} km`, x + (metres * scale) / 2, y - 13);
  label(pen, "N ↑", x + 14, 12 - height / 2);
}

function drawWind(pen, from, x, y) {
  pen.save();
  pen.translate(x, y);
  pen.rotate((from * Math.PI) / 180);
  path(pen, [[0, -18], [0, 18], [-7, 7], [0, 18], [7, 7]]);
  stroke(pen, colour("paper"), 8);
  stroke(pen, colour("accent"), 4);
  pen.restore();
  label(pen, "wind", x, y + 30, colour("accent"));
}

export function drawKey() {
  const [pen, width] = begin("key");
  const x = (lift) => -width / 2 + 12 + ((lift + 2) / 6) * (width - 90);
  for (let lift = -2; lift < 4; lift += 0.1) {
    path(pen, [[x(lift), -8], [x(lift + 0.1), -8]]);
    stroke(pen, liftColour(lift), 8);
  }
  for (const lift of [-2, 0, 2, 4]) label(pen, lift ? signed(lift, 0) : "0", x(lift), 10);
  path(pen, [[width / 2 - 48, -8], [width / 2 - 8, -8]]);
  stroke(pen, colour("motor"), 2.5);
  label(pen, "power", width / 2 - 28, 10);
}
