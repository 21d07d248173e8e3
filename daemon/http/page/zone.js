// One zone: what broke, on which server, since when, and how to fix it.
import {
  absolute, api, badge, duration, empty, h, labelLinks, nothing, pageUrl, section, table, time, toast, zonePath,
} from "./dom.js";
import { evidenceLink, olderEvents, timeline } from "./events.js";
import { healthLead } from "./health.js";
import { delegationPicture, trustPicture } from "./pictures.js";

const EVENTS_SHOWN = 20;
const EVENTS_LOADED = 200; // to find the evidence of older findings
const FEW_SERVERS = 6;
const POLL_MS = 1000;
const MAX_POLLS = 120;

let token = ""; // kept in memory only

function askForToken() {
  const dialog = document.getElementById("token-dialog");
  const input = document.getElementById("token");
  input.value = dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => resolve(dialog.returnValue ? input.value.trim() : ""), { once: true });
  });
}

async function runEndsAfter({ zone, last_run: before }) {
  for (let poll = 0; poll < MAX_POLLS; poll++) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    if ((await api(zonePath(zone))).last_run !== before) return true;
  }
  return false;
}

async function checkNow(name, access) {
  if (access === "token" && !(token ||= await askForToken())) return;
  try {
    const before = await api(zonePath(name));
    const headers = token ? { Authorization: `Bearer ${token}` } : {};
    await api(`${zonePath(name)}/check`, {}, { method: "POST", headers });
    toast(`Checking ${name}…`);
    toast(await runEndsAfter(before) ? `${name} was checked. A change shows once a recheck has confirmed it.`
      : `The check of ${name} has not ended yet.`);
    dispatchEvent(new Event("refresh"));
  } catch (error) {
    if (error.status !== 429) token = "";
    toast(error.message);
  }
}

function checkButton(name, access) {
  const title = access === "off" && "Off, because other hosts can connect to this daemon. Set api_token_file.";
  const click = () => checkNow(name, access);
  return h("button", { id: "check-now", class: "primary", disabled: access === "off", title, click }, "Check now");
}

function command(text) {
  const copy = () => navigator.clipboard.writeText(text).then(() => toast("Copied."), () => toast("Could not copy."));
  // Browsers offer the clipboard only over HTTPS and on loopback.
  return h("div", { class: "command" }, h("code", {}, text),
    navigator.clipboard && h("button", { click: copy }, "Copy"));
}

// The findings of one tag share one explanation. Only the first card starts open, since one fault has many tags.
function findingCard(findings, events, index) {
  const { tag, level, testcase, why, remedy, reference } = findings[0];
  const seen = findings.map((finding) => finding.first_seen).sort();
  const evidence = events.find((event) => event.has_evidence && event.tag === tag && seen.includes(event.first_seen));
  const commands = [...new Set(findings.map((finding) => finding.dig).filter(Boolean))];
  const term = (name, content) => content && [h("dt", {}, name), h("dd", {}, content)];
  const instance = (finding) =>
    h("p", { class: "instance" }, finding.message,
      finding.first_seen !== seen[0] && h("span", { class: "muted" }, " First seen ", time(finding.first_seen), "."),
      finding.explained_by && h("span", { class: "muted" }, ` This follows from ${finding.explained_by}.`),
      finding.advice && h("span", { class: "muted" }, " This is advice, not a fault."),
      finding.flapping && h("strong", {}, " It is flapping."));
  return h("article", { id: tag, class: `card finding ${level.toLowerCase()}` },
    h("div", { class: "chips" }, badge(level), h("h3", {}, tag),
      h("span", { class: "muted seen" }, "first seen ", time(seen[0])), evidence && evidenceLink(evidence)),
    findings.map(instance),
    h("details", { id: `about-${testcase}-${tag}`, open: index === 0 && level !== "NOTICE" },
      h("summary", { id: `open-${testcase}-${tag}` }, "Why it matters, and how to fix it"),
      h("dl", {}, term("Why", why), term("Fix", remedy), term("Reproduce", commands.length > 0 && commands.map(command)),
        term("Since", absolute(seen[0])), term("See", [testcase, reference].filter(Boolean).join("; ")))));
}

function findingCards(zone, events) {
  if (zone.findings.length === 0) return empty(zone.last_run ? "No findings." : "The first check has not ended yet.");
  const groups = new Map();
  for (const finding of zone.findings) {
    const key = `${finding.testcase} ${finding.tag} ${finding.level}`;
    groups.set(key, [...(groups.get(key) ?? []), finding]);
  }
  return [...groups.values()].map((findings, index) => findingCard(findings, events, index));
}

function serverTable(servers) {
  const answer = (up) => (up == null ? nothing() : h("span", { class: up ? "good" : "bad" }, up ? "✓ up" : "✕ down"));
  const milliseconds = (seconds) => `${(seconds * 1000).toFixed(seconds < 0.01 ? 1 : 0)} ms`;
  const serialsDiffer = new Set(servers.map(({ serial }) => serial).filter((serial) => serial != null)).size > 1;
  const row = ({ ns, address, udp, tcp, serial, round_trip_seconds: roundTrip, signature_expiry: expiry }) => [
    h("a", { class: "name", href: pageUrl({ server: address ?? ns }), title: "Zones with findings about it" }, ns),
    address ? h("span", { class: "code" }, address) : nothing(),
    answer(udp),
    answer(tcp),
    serial == null ? nothing() : h("span", { class: serialsDiffer ? "code differs" : "code" }, serial),
    roundTrip == null ? nothing() : milliseconds(roundTrip),
    h("span", { class: expiry && Date.parse(expiry) < Date.now() && "bad" }, time(expiry)),
  ];
  const headings = ["Name server", "Address", "UDP", "TCP", "Serial", "Round trip", "Signature expiry"];
  return servers.length ? table("addresses", headings, servers.map(row)) : empty("No server is known.");
}

function registrationTable({ domain, state, expires, source, registrar, status, fetched }) {
  const unknown = { pending: "not looked up yet", unavailable: "no answer from the registry",
    no_service: "no RDAP server", not_found: "not found at the registry", registered: "not published" };
  const expiry = expires
    ? h("span", { class: Date.parse(expires) < Date.now() && "bad" }, `${expires.slice(0, 10)}, `, time(expires))
    : h("span", { class: "muted" }, unknown[state]);
  return table("registration", ["Domain", "Expiry", "According to", "Registrar", "Status", "Looked up"],
    [[domain, expiry, source ?? nothing(), registrar ?? nothing(), status.join(", ") || nothing(), time(fetched)]]);
}

function ignoreTable(rules) {
  const row = ({ tag, ns, address, reason, until }) =>
    [h("span", { class: "code" }, tag), [ns, address].filter(Boolean).join(" ") || "all", reason, time(until)];
  return table("ignored", ["Tag", "Servers", "Reason", "Ends"], rules.map(row));
}

function latestEvents(zone, { events, error }) {
  if (error) return empty(error);
  const before = events.length > EVENTS_SHOWN ? events[EVENTS_SHOWN - 1].id : null;
  return [timeline(events.slice(0, EVENTS_SHOWN), false), olderEvents(before, { zone: zone.zone })];
}

export const zoneView = {
  async load({ zone: name }) {
    // Show the findings even if the history cannot be read from disk.
    const [zone, history] = await Promise.all([
      api(zonePath(name)),
      api("events", { zone: name, limit: EVENTS_LOADED }).catch((error) => ({ events: [], error: error.message })),
    ]);
    return { zone, history };
  },

  title: ({ zone }) => `${zone.zone}: ${zone.state}`,

  render: ({ zone, history }, parameters, status) => [
    h("div", { class: "heading" }, h("h1", {}, zone.zone), badge(zone.state), checkButton(zone.zone, status.check_now)),
    h("p", { class: "chips muted" },
      h("span", {}, zone.last_run ? ["Checked ", time(zone.last_run)] : "Not checked yet",
        `, every ${duration(zone.interval_seconds)}`),
      labelLinks(zone.labels)),
    zone.last_run && healthLead(zone),
    h("div", { class: zone.servers.length <= FEW_SERVERS ? "columns few-servers" : "columns" },
      section("Findings", findingCards(zone, history.events)),
      section("Servers", serverTable(zone.servers)),
      zone.last_run && section("From the root to the zone", trustPicture(zone), delegationPicture(zone))),
    zone.registration && section("Registration", registrationTable(zone.registration)),
    zone.ignore.length > 0 && section("Ignored", ignoreTable(zone.ignore)),
    section("Events", latestEvents(zone, history)),
  ],
};
