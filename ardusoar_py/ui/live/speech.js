// Says each alarm as it begins, and again while it lasts, since the pilot is watching the glider.
const AGAIN_S = 20;

export class Caller {
  #saidAt = new Map();

  call(alarms) {
    const now = performance.now() / 1000;
    for (const alarm of this.#saidAt.keys()) if (!alarms.includes(alarm)) this.#saidAt.delete(alarm);
    for (const alarm of alarms.filter((each) => now - (this.#saidAt.get(each) ?? -Infinity) > AGAIN_S)) {
      this.#saidAt.set(alarm, now);
      this.say(alarm);
    }
  }

  say(text) {
    globalThis.speechSynthesis?.speak(Object.assign(new SpeechSynthesisUtterance(text), { lang: "en" }));
  }

  close() {
    globalThis.speechSynthesis?.cancel();
  }
}
