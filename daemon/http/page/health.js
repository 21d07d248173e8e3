// Whether zones work for their users, and why not.
import { h, plural, section, table, time, zoneLink } from "./dom.js";

const PHRASES = { down: "down", at_risk: "at risk", degraded: "degraded" };
const TONES = { down: "critical", at_risk: "error", degraded: "warning" };

const healthBadge = (health) => h("span", { class: `badge ${TONES[health]}` }, PHRASES[health]);

// "2 zones are down", for the worst health that any zone has. Null if none has a cause.
export function healthHeadline(counts) {
  const worst = Object.keys(PHRASES).find((health) => counts[health] > 0);
  return worst ? `${plural(counts[worst], "zone")} ${counts[worst] === 1 ? "is" : "are"} ${PHRASES[worst]}` : null;
}

const MAX_ZONES_WITH_CAUSES = 5;

// The first few of these zones that have a cause, each with its worst.
export function causeTable(zones) {
  const row = ({ zone, health, causes: [cause] }) =>
    [healthBadge(health), zoneLink(zone), cause.message, time(cause.first_seen)];
  const rows = zones.filter(({ causes }) => causes.length > 0).slice(0, MAX_ZONES_WITH_CAUSES).map(row);
  return rows.length > 0 && section("Causes", table("causes", ["Health", "Zone", "Cause", "Since"], rows));
}

export function healthLead({ zone, health, causes }) {
  const sentence = { ok: `${zone} works.`, unknown: `It is not known whether ${zone} works.` }[health] ??
    `${zone} is ${PHRASES[health]}.`;
  return h("div", { id: "health", class: `card lead ${TONES[health] ?? health}` },
    h("strong", {}, sentence), causes.length > 0 && [" ", causes[0].message, h("p", {}, causes[0].remedy)]);
}
