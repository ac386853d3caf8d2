// Takes the service's news and shows it. Text from the aircraft only ever goes into textContent.
import { drawAssistant } from "./assistant.js";
import { drawBarogram } from "./barogram.js";
import { whole } from "./draw.js";
import { paintGround } from "./ground.js";
import { ZOOMS, drawKey, drawMap, paintAir } from "./map.js";
import { NO_OUTLINE, showKey } from "./outline.js";
import { Player } from "./player.js";
import { Caller } from "./speech.js";
import { Voice, drawVario } from "./vario.js";
import { STALE_S, clock, staleness, words } from "./words.js";

const MOST = { track: 9000, thermals: 100, events: 8 };
const RECONNECT_S = 6;
const OLD_EVENT_S = 120;
const VALUES = { position: "position", airspeed: "airspeed", lift: "attitude", battery: "battery reading", mode: "heartbeat" };

const element = (id) => document.getElementById(id);
const seconds = () => performance.now() / 1000;
const blank = () => ({ now: {}, track: [], thermals: [], events: [], outline: NO_OUTLINE, air: null, ground: null });
const player = new Player(connect);
let flight = blank();
let source = null;
let refusal = "";
let sound = null;
let zoom = 0;
let heardAt = -Infinity;
let triedAt = 0;
let drawing = false;

function connect() {
  source?.close();
  triedAt = seconds();
  source = new EventSource(`news${player.query}`);
  let fresh = true;
  source.onopen = () => (fresh = true);
  source.onmessage = (message) => {
    if (fresh) flight = blank(); // Each connection starts with the history.
    fresh = false;
    take(JSON.parse(message.data));
  };
  source.onerror = () => source.readyState === EventSource.CLOSED && askWhy();
}

// An EventSource is never shown the words with which it was refused.
async function askWhy() {
  const answer = await fetch("news").catch(() => null);
  refusal = answer?.status === 503 ? await answer.text() : "";
  if (answer?.ok) await answer.body.cancel();
  redraw();
}

function take(news) {
  const { track } = flight;
  for (const [time, north, east, heading, lift, joined, amsl, ground] of news.track) {
    track.push({ time, at: [north, east], heading, lift, joined, amsl, ground, smooth: lift });
    const three = track.slice(-3); // A centred mean moves no lift along the track.
    if (three.length === 3 && three.every((point) => point.lift !== null)) {
      three[1].smooth = (three[0].lift + three[1].lift + lift) / 3;
    }
  }
  flight.thermals.push(...news.thermals);
  flight.events.push(...news.events);
  for (const [name, most] of Object.entries(MOST)) flight[name].splice(0, flight[name].length - most);
  flight.now = news;
  flight.outline = news.outline ?? flight.outline;
  if ("ground" in news) flight.ground = news.ground && paintGround(news.ground);
  if ("air" in news) flight.air = news.air && paintAir(news.air, news.time);
  if (news.replay) player.follow(news.replay);
  heardAt = seconds();
  refusal = "";
  redraw();
}

// A replay's values are as old as its own clock says, however long we wait for them.
const stale = () => staleness(flight.now, flight.now.replay || heardAt < 0 ? 0 : seconds() - heardAt);

// What is wrong with the news itself, as words for the screen and words to be spoken.
function trouble() {
  const { now } = flight;
  const silence = seconds() - heardAt;
  const old = stale();
  if (refusal) return [refusal];
  if (now.ended) return now.replay ? ["The replay has been closed."] : ["The service has stopped. This is its last picture.", "Service stopped"];
  if (heardAt === -Infinity) return ["Connecting…"];
  if (silence > STALE_S) return [`No word from the service for ${whole(silence)} s.`, "No word from the service"];
  if (now.age > STALE_S) return [`No word from the autopilot for ${whole(now.age)} s.`, "No word from the autopilot"];
  const lost = Object.keys(VALUES).find((name) => old[name] && (name !== "battery" || now.battery));
  return lost ? [`No ${VALUES[lost]} for ${whole(old[lost])} s.`, `No ${VALUES[lost]}`] : [""];
}

function redraw() {
  // A hidden page is not drawn, but it must still be heard.
  const spoken = [...(flight.now.alarms ?? []), trouble()[1]].filter(Boolean);
  sound?.caller.call(player.still ? [] : spoken);
  if (!drawing) requestAnimationFrame(draw);
  drawing = true;
}

function draw() {
  drawing = false;
  const { now } = flight;
  const old = stale();
  const texts = { trouble: trouble()[0], alarms: (now.alarms ?? []).join(" · "), ...words(now, old) };
  for (const [id, text] of Object.entries(texts)) {
    if (element(id).textContent !== text) element(id).textContent = text;
  }
  for (const id of ["trouble", "alarms"]) element(id).hidden = !texts[id];
  document.body.classList.toggle("stale", Boolean(old.position));
  element("who").classList.toggle("ours", now.who === "ardusoar" && !old.mode);
  element("events").replaceChildren(...flight.events.map(eventRow).reverse());
  drawVario(old.lift ? {} : now);
  drawAssistant(old.lift ? [] : flight.track);
  drawMap(flight, ZOOMS[zoom]);
  drawKey();
  showKey(flight.outline, now);
  drawBarogram(flight);
}

function eventRow([time, kind, text]) {
  const row = document.createElement("tr");
  row.insertCell().textContent = clock(time - (flight.now.replay?.start ?? 0));
  row.insertCell().textContent = text;
  row.classList.toggle("warning", kind === "warning");
  row.classList.toggle("old", flight.now.time - time > OLD_EVENT_S);
  return row;
}

function liftToSing() {
  const { now } = flight;
  const lost = now.ended || seconds() - heardAt > STALE_S || stale().lift;
  return lost || player.still || !now.at ? null : now.netto;
}

element("sound").onclick = () => {
  sound?.voice.close();
  sound?.caller.close();
  sound = sound ? null : { voice: new Voice(liftToSing), caller: new Caller() };
  sound?.caller.say("Sound on"); // A phone lets a page speak only once it has done so at a touch.
  element("sound").setAttribute("aria-pressed", Boolean(sound));
};
element("zoom").onclick = () => {
  zoom = (zoom + 1) % ZOOMS.length;
  element("zoom").textContent = `Zoom: ${ZOOMS[zoom]}`;
  redraw();
};
addEventListener("resize", redraw);
setInterval(() => {
  // A connection lost out of wireless range gives no error, only silence.
  if (seconds() - Math.max(heardAt, triedAt) > RECONNECT_S) connect();
  redraw();
}, 1000);
connect();
