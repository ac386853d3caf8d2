// The variometer's dial and its voice.
import { begin, colour, fill, label, liftColour, path, ring, stroke } from "./draw.js";

const FULL_SCALE = 5; // This is in m/s.
const [BEEP_ABOVE, GROWL_BELOW] = [0.3, -1.5];

// As on a panel: zero at nine o'clock, and lift upwards.
const angleOf = (lift) => Math.PI + (Math.max(-FULL_SCALE, Math.min(FULL_SCALE, lift)) / FULL_SCALE) * 2.4;

export function drawVario(now) {
  const [pen, width] = begin("vario");
  const radius = Math.max(width / 2 - 7, 0);
  const at = (lift, distance) => [Math.cos(angleOf(lift)) * distance, Math.sin(angleOf(lift)) * distance];
  for (let lift = -FULL_SCALE; lift < FULL_SCALE; lift += 0.25) {
    path(pen, [at(lift, radius), at(lift + 0.25, radius)]);
    stroke(pen, liftColour(lift), 9);
  }
  for (let lift = -4; lift <= 4; lift += 2) label(pen, `${lift}`.replace("-", "−"), ...at(lift, radius - 18));
  label(pen, "m/s", radius * 0.7, 0, colour("quiet"));
  if (!now.at) return;
  path(pen, [[0, 0], at(now.netto, radius - 4)]);
  stroke(pen, colour(now.motor ? "motor" : "ink"), 6);
  ring(pen, 0, 0, 8);
  fill(pen, colour("ink"));
}

// Beeps that rise and quicken with lift, a low tone in strong sink, and silence between.
export class Voice {
  #audio = new AudioContext();
  #due = 0;

  constructor(lift) {
    this.timer = setInterval(() => this.#sing(lift()), 50);
  }

  close() {
    clearInterval(this.timer);
    this.#audio.close();
  }

  #sing(lift) {
    const audio = this.#audio;
    if (lift === null || (lift < BEEP_ABOVE && lift > GROWL_BELOW) || this.#due > audio.currentTime + 0.08) return;
    const strength = Math.max(-FULL_SCALE, Math.min(FULL_SCALE, lift));
    const period = lift > 0 ? 0.7 / (1 + strength / 2) : 0.3;
    const start = Math.max(this.#due, audio.currentTime);
    const end = start + (lift > 0 ? period / 2 : period);
    const tone = new OscillatorNode(audio, { type: "triangle", frequency: 500 * 2 ** (strength / 4) });
    const volume = new GainNode(audio, { gain: 0 });
    volume.gain.setTargetAtTime(0.4, start, 0.005).setTargetAtTime(0, end, 0.005);
    tone.connect(volume).connect(audio.destination);
    tone.start(start);
    tone.stop(end + 0.05);
    this.#due = start + period;
  }
}
