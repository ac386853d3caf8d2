// The page's figures as text. A figure that is too old shows its age in its place.
import { signed, whole } from "./draw.js";

export const STALE_S = 3;
const SLOW_STALE_S = 10; // The battery and the wind are sent less often.
const NONE = "–";
const PILOTS = { pilot: "You are flying", autopilot: "The autopilot is flying", ardusoar: "ardusoar is flying" };
const DOING = {
  cruise: "Looking for lift",
  searching: "Searching for lift",
  entering: "Lift found",
  circling: "Circling with the motor off",
  ducking: "Running out of lift at the ceiling",
  rejoining: "Gliding back to the line",
};

const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
const compass = (degrees) => `${`${(Math.round(degrees) + 360) % 360}`.padStart(3, "0")}°`;

export function clock(time) {
  const seconds = Math.max(Math.round(time), 0);
  const [hours, ...rest] = [seconds / 3600, (seconds / 60) % 60, seconds % 60].map(Math.floor);
  return [hours, ...rest.map((part) => `${part}`.padStart(2, "0"))].join(":");
}

// For each kind of value, its age in seconds if that is too great, or else 0. `silence` is the service's own.
export function staleness(now, silence) {
  const allowed = Math.max(STALE_S, 2.5 * (now.replay?.step ?? 0));
  const over = (limit, ...names) => {
    const age = silence + Math.max(...names.map((name) => now.ages?.[name] ?? now.ages?.position ?? 0));
    return age > Math.max(limit, allowed) ? age : 0;
  };
  return {
    position: over(STALE_S, "position"),
    airspeed: over(STALE_S, "position", "airspeed"),
    lift: over(STALE_S, "position", "airspeed", "attitude"),
    wind: over(SLOW_STALE_S, "position", now.wind?.[2] ? "wind" : "position"),
    battery: over(SLOW_STALE_S, "battery"),
    mode: over(STALE_S, "mode"),
  };
}

export function words(now, stale) {
  const tile = (age, [main, more], figures) =>
    age ? { [main]: NONE, [more]: `${whole(age)} s old` } : { [main]: figures?.[0] ?? NONE, [more]: figures?.[1] ?? "" };
  const airspeed = now.airspeed == null || stale.airspeed ? "" : `at ${now.airspeed.toFixed(1)} m/s`;
  const feels = now.at && !stale.lift;
  return {
    title: now.title ?? "",
    ...headline(now, stale),
    netto: feels ? (now.motor ? "motor" : signed(now.netto)) : NONE,
    thermal: feels && now.thermal ? signed(now.thermal[3]) : NONE,
    ...tile(stale.position, ["alt", "limits"], now.at && [`${whole(now.alt)} m`, limitWords(now.limits ?? [])]),
    ...tile(stale.position, ["climb", "airspeed"], now.at && [`${signed(now.climb)} m/s`, airspeed]),
    ...tile(stale.wind, ["wind", "wind-from"], now.wind && [`${now.wind[0].toFixed(1)} m/s`, `from ${compass(now.wind[1])}`]),
    ...tile(now.average && stale.position, ["average", "gain"], now.average && averageWords(now.average)),
    ...tile(stale.position, ["home", "home-way"], now.at && now.home && homeWords(now)),
    ...tile(now.battery && stale.battery, ["battery", "volts"], now.battery && batteryWords(now.battery, now.motorLeft)),
  };
}

function headline(now, stale) {
  if (!now.state) return { who: "Waiting", doing: now.replay ? "Reading the log" : "No word from the autopilot yet", mode: "" };
  if (stale.mode) return { who: "Who is flying is not known", doing: "", mode: now.mode && `It was in ${now.mode}` };
  const who = now.replay && now.who === "pilot" ? "The pilot is flying" : PILOTS[now.who];
  const text = doing(now);
  return { who: who ?? (now.flying ? "In the air" : "On the ground"), doing: text, mode: now.mode && `${text ? " · " : ""}${now.mode}` };
}

function doing({ state, reason, motor, replay, homeward }) {
  if (state === "observing") return capital(replay ? reason || (motor ? "on the motor" : "gliding") : "ardusoar only watches");
  if (state === "standby") return /^(you are flying|the autopilot is) in /.test(reason) ? "ardusoar stands by" : `ardusoar stands by: ${reason}`;
  if (state === "cruise" && motor) return "Climbing on the motor";
  if (state === "searching" && homeward) return "Gliding home";
  if (state === "searching" && reason) return `Soaring ${reason}`;
  return DOING[state] ?? `${capital(state)}: ${reason}`;
}

function limitWords([floor, ceiling]) {
  if (floor != null && ceiling != null) return `${whole(floor)} to ${whole(ceiling)}`;
  if (floor != null) return `floor ${whole(floor)}`;
  return ceiling == null ? "" : `ceiling ${whole(ceiling)}`;
}

const averageWords = ([rate, gain]) => [`${signed(rate)} m/s`, `${signed(gain, 0)} m so far`];

function homeWords({ at, home, inHand }) {
  const [north, east] = [home[0] - at[0], home[1] - at[1]];
  const metres = Math.hypot(north, east);
  const way = `on ${compass((Math.atan2(east, north) * 180) / Math.PI)}`;
  return [
    metres < 995 ? `${10 * Math.round(metres / 10)} m` : `${(metres / 1000).toFixed(1)} km`,
    inHand === null ? way : `${way}, ${signed(inHand, 0)}\u00a0m in hand`,
  ];
}

function batteryWords([volts, amps, left], motorLeft) {
  const parts = [left === null ? "" : `${left}%`, volts === null ? "" : `${volts.toFixed(1)} V`];
  const [first, ...rest] = [...parts, amps === null ? "" : `${amps.toFixed(amps < 10 ? 1 : 0)} A`].filter(Boolean);
  if (motorLeft != null) rest.push(`${whole(motorLeft)} s of motor`);
  return [first, rest.join(", ")];
}
