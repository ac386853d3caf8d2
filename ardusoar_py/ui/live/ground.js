// The ground on the map: darker where it is higher, with contours.
import { colour, stroke } from "./draw.js";

const FLAT = 15; // This is in metres.
const GAPS = [5, 10, 20, 25, 50, 100, 200, 500];

// Null for ground that is flat, or not known.
export function paintGround({ corner, cell, heights }) {
  const known = heights.flat().filter((height) => height !== null);
  const [low, high] = [Math.min(...known), Math.max(...known)];
  if (!(high - low >= FLAT)) return null;
  const cells = heights.length;
  const image = Object.assign(document.createElement("canvas"), { width: cells, height: cells });
  const pen = image.getContext("2d");
  pen.fillStyle = colour("hill");
  heights.forEach((line, row) => line.forEach((height, column) => {
    pen.globalAlpha = height === null ? 0 : (height - low) / (high - low);
    pen.fillRect(column, cells - 1 - row, 1, 1);
  }));
  const gap = GAPS.find((step) => (high - low) / step <= 10) ?? 1000;
  const place = ([row, column]) => [corner[0] + row * cell, corner[1] + column * cell];
  const lines = contours(heights, gap).map((ends) => ends.map(place));
  return { image, lines, gap, size: cells * cell, northWest: place([cells - 0.5, -0.5]) };
}

// Each square of the grid gives a piece of line for each level that passes through it.
function contours(heights, gap) {
  const pieces = [];
  for (let row = 0; row + 1 < heights.length; row++) {
    for (let column = 0; column + 1 < heights.length; column++) {
      const corners = [[row, column], [row, column + 1], [row + 1, column + 1], [row + 1, column]];
      const values = corners.map(([up, along]) => heights[up][along]);
      if (values.includes(null)) continue;
      for (let level = Math.ceil(Math.min(...values) / gap) * gap; level < Math.max(...values); level += gap) {
        const crossings = corners.flatMap((from, side) => {
          const next = (side + 1) % 4;
          if (values[side] > level === values[next] > level) return [];
          const share = (level - values[side]) / (values[next] - values[side]);
          return [from.map((value, axis) => value + share * (corners[next][axis] - value))];
        });
        while (crossings.length) pieces.push(crossings.splice(0, 2));
      }
    }
  }
  return pieces;
}

export function drawGround(pen, { image, lines, size, northWest }, at, scale) {
  pen.drawImage(image, ...at(northWest), size * scale, size * scale);
  pen.beginPath();
  for (const [from, to] of lines) {
    pen.moveTo(...at(from));
    pen.lineTo(...at(to));
  }
  stroke(pen, colour("contour"), 1);
}
