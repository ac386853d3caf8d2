// A replay's clock and controls. The server keeps nothing for them, so each change asks for the news afresh.
import { clock } from "./words.js";

const SPEEDS = [1, 3, 10, 30];
const element = (id) => document.getElementById(id);

export class Player {
  #from = 0;
  #length = Infinity;
  #speed = null; // Until the first news, the server chooses.
  #paused = false;
  #dragging = false;

  constructor(restart) {
    const change = (id, action) => element(id).addEventListener(id === "seek" ? "change" : "click", () => {
      action();
      restart();
    });
    change("play", () => this.#toggle());
    change("speed", () => (this.#speed = SPEEDS.find((speed) => speed > this.#speed) ?? SPEEDS[0]));
    change("seek", () => {
      this.#from = Number(element("seek").value);
      this.#dragging = false;
    });
    element("seek").addEventListener("input", () => {
      this.#dragging = true;
      this.#showTime(Number(element("seek").value));
    });
  }

  get query() {
    return this.#speed === null ? "" : `?from=${this.#from}&speed=${this.#paused ? 0 : this.#speed}`;
  }

  get still() {
    return this.#paused || this.#from >= this.#length;
  }

  follow({ start, end, at, speed }) {
    this.#from = at - start;
    this.#length = end - start;
    this.#speed ??= speed;
    element("player").hidden = false;
    element("play").textContent = this.#from >= this.#length ? "Again" : this.#paused ? "Play" : "Pause";
    element("speed").textContent = `${this.#speed}×`;
    if (this.#dragging) return;
    Object.assign(element("seek"), { max: Math.ceil(this.#length), value: this.#from });
    this.#showTime(this.#from);
  }

  #toggle() {
    const over = this.#from >= this.#length;
    this.#paused = !over && !this.#paused;
    if (over) this.#from = 0;
  }

  #showTime(time) {
    element("clock").textContent = `${clock(Math.min(time, this.#length))} of ${clock(this.#length)}`;
  }
}
