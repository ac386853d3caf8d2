// Takes the service's news and shows it. Text from the aircraft only ever goes into textContent.
import { drawAssistant } from "./assistant.js";
import { drawBarogram } from "./barogram.js";
import { signed } from "./draw.js";
import { paintGround } from "./ground.js";
import { ZOOMS, drawKey, drawMap, paintAir } from "./map.js";
import { Voice, drawVario } from "./vario.js";

const MOST = { track: 9000, thermals: 100, events: 8 };
const [STALE_S, RECONNECT_S, OLD_EVENT_S] = [3, 6, 120];
const OURS = ["searching", "entering", "circling", "leaving", "ducking", "rejoining"];
const ON_THE_SLOPE = "on the slope";
const USUAL_REASON = {
  cruise: "looking for lift",
  entering: "lift found",
  circling: "in lift, motor off",
  observing: "commanding nothing",
};

const element = (id) => document.getElementById(id);
const compass = (degrees) => `${`${(Math.round(degrees) + 360) % 360}`.padStart(3, "0")}°`;
const seconds = () => performance.now() / 1000;
const blank = () => ({ now: {}, track: [], thermals: [], events: [], fence: [], air: null, ground: null });
let [flight, source, voice, zoom] = [blank(), null, null, 0];
let [heard, tried, drawing] = [-Infinity, 0, false];

function connect() {
  source?.close();
  [source, tried] = [new EventSource("news"), seconds()];
  source.onopen = () => (flight = blank()); // each connection starts with the history
  source.onmessage = (message) => take(JSON.parse(message.data));
}

function take(news) {
  const { track } = flight;
  for (const [time, north, east, heading, lift, joined, alt, ground] of news.track) {
    track.push({ time, at: [north, east], heading, lift, joined, alt, ground, smooth: lift });
    const three = track.slice(-3); // a centred mean, which moves no lift along the track
    if (three.length === 3 && three.every((point) => point.lift !== null)) {
      three[1].smooth = (three[0].lift + three[1].lift + lift) / 3;
    }
  }
  flight.thermals.push(...news.thermals);
  flight.events.push(...news.events);
  for (const [name, most] of Object.entries(MOST)) flight[name].splice(0, flight[name].length - most);
  [flight.now, flight.fence, heard] = [news, news.fence ?? flight.fence, seconds()];
  if ("ground" in news) flight.ground = news.ground && paintGround(news.ground);
  if ("air" in news) flight.air = news.air && paintAir(news.air, news.time);
  redraw();
}

function trouble() {
  const { now } = flight;
  if (now.ended) return "The service has stopped. This is its last picture.";
  if (heard === -Infinity) return "Connecting…";
  if (seconds() - heard > STALE_S) return `No word from the service for ${Math.round(seconds() - heard)} s.`;
  return now.age > STALE_S ? `No word from the autopilot for ${Math.round(now.age)} s.` : "";
}

function redraw() {
  if (!drawing) requestAnimationFrame(draw);
  drawing = true;
}

function draw() {
  drawing = false;
  const { now } = flight;
  const warning = trouble();
  element("trouble").hidden = !warning;
  document.body.classList.toggle("stale", Boolean(warning));
  element("state").classList.toggle("ours", OURS.includes(now.state));
  for (const [id, text] of Object.entries({ trouble: warning, ...words(now) })) {
    if (element(id).textContent !== text) element(id).textContent = text;
  }
  element("events").replaceChildren(...flight.events.map(eventRow).reverse());
  drawVario(now);
  drawAssistant(flight.track);
  drawMap(flight, ZOOMS[zoom]);
  drawKey();
  drawBarogram(flight);
}

function words(now) {
  const state = now.state ?? "waiting";
  const reason = now.state === "cruise" && now.motor ? "climbing on the motor" : USUAL_REASON[state];
  return {
    title: now.title ?? "",
    state: state === "searching" && now.reason === ON_THE_SLOPE ? "Soaring" : state[0].toUpperCase() + state.slice(1),
    reason: now.state ? (reason ?? now.reason) : "for the autopilot",
    alt: now.at ? `${Math.round(now.alt)} m` : "–",
    limits: now.at ? now.limits.map(Math.round).join(" to ") : "",
    climb: now.at ? `${signed(now.climb)} m/s` : "–",
    airspeed: now.at ? `at ${now.airspeed.toFixed(1)} m/s` : "",
    wind: now.wind ? `${now.wind[0].toFixed(1)} m/s` : "–",
    "wind-from": now.wind ? `from ${compass(now.wind[1])}` : "",
    netto: now.motor ? "motor" : now.at ? signed(now.netto) : "–",
    thermal: now.thermal ? signed(now.thermal[3]) : "–",
    mode: now.mode ? ` · ${now.mode}` : "",
    average: now.average ? `${signed(now.average[0])} m/s` : "–",
    gain: now.average ? `${signed(now.average[1], 0)} m so far` : "",
    ...homeWords(now),
    ...batteryWords(now.battery ?? [null, null, null], now.motorLeft),
  };
}

function homeWords({ at, home, inHand }) {
  if (!at || !home) return { home: "–", "home-way": "" };
  const [north, east] = [home[0] - at[0], home[1] - at[1]];
  const metres = Math.hypot(north, east);
  const way = `on ${compass((Math.atan2(east, north) * 180) / Math.PI)}`;
  return {
    home: metres < 995 ? `${10 * Math.round(metres / 10)} m` : `${(metres / 1000).toFixed(1)} km`,
    "home-way": inHand === null ? way : `${way}, ${signed(inHand, 0)}\u00a0m in hand`,
  };
}

function batteryWords([volts, amps, left], motorLeft) {
  const parts = [left === null ? "" : `${left}%`, volts === null ? "" : `${volts.toFixed(1)} V`];
  const [first, ...rest] = [...parts, amps === null ? "" : `${amps.toFixed(amps < 10 ? 1 : 0)} A`].filter(Boolean);
  if (motorLeft != null) rest.push(`${Math.round(motorLeft)} s of motor`);
  return { battery: first ?? "–", volts: rest.join(", ") };
}

function eventRow([time, kind, text]) {
  const row = document.createElement("tr");
  const [hours, minutes, second] = [time / 3600, (time / 60) % 60, time % 60].map(Math.floor);
  row.insertCell().textContent = [hours, ...[minutes, second].map((part) => `${part}`.padStart(2, "0"))].join(":");
  row.insertCell().textContent = text;
  row.classList.toggle("warning", kind === "warning");
  row.classList.toggle("old", flight.now.time - time > OLD_EVENT_S);
  return row;
}

element("sound").onclick = () => {
  voice?.close();
  voice = voice ? null : new Voice(() => (trouble() || !flight.now.at ? null : flight.now.netto));
  element("sound").setAttribute("aria-pressed", Boolean(voice));
};
element("zoom").onclick = () => {
  zoom = (zoom + 1) % ZOOMS.length;
  element("zoom").textContent = `Zoom: ${ZOOMS[zoom]}`;
  redraw();
};
addEventListener("resize", redraw);
setInterval(() => {
  // A connection lost out of wireless range gives no error, only silence.
  if (seconds() - Math.max(heard, tried) > RECONNECT_S) connect();
  redraw();
}, 1000);
connect();
