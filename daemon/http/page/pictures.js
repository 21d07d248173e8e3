// The delegation and the chain of trust. They are drawn in HTML, so that long names wrap and screen readers can read them.
import { h, trust } from "./dom.js";

const MARKS = { ok: "✓", warning: "!", broken: "✕", insecure: "–", unknown: "?" };
const WORDS = { ok: "valid", warning: "warning", broken: "broken", insecure: "not secured", unknown: "not verified" };

const zoneName = (name) => (name === "." ? "the root" : name);

function node(title, detail, state = "") {
  return h("div", { class: `node ${state}` }, h("strong", {}, title), h("span", {}, detail));
}

function arrow({ link, state, tags }, verb) {
  return h("div", { class: `link ${state}`, "data-link": link },
    h("span", { class: "mark", role: "img", "aria-label": WORDS[state] }, MARKS[state]),
    h("div", {}, state === "ok" ? verb : h("strong", {}, WORDS[state]),
      tags.map((tag) => h("a", { href: `#${tag}` }, tag))));
}

function serverNode(ns, zone) {
  const asked = zone.servers.filter((server) => server.ns === ns && server.udp != null);
  const answering = asked.filter((server) => server.udp).length;
  const delegated = zone.delegation.some((server) => server.ns === ns);
  if (!zone.servers.some((server) => server.ns === ns && server.address)) return node(ns, "no known address", "warning");
  if (asked.length === 0) return node(ns, "not asked");
  if (answering === 0) return node(ns, "gives no answer for the zone", "broken");
  if (answering < asked.length) return node(ns, `answers on ${answering} of ${asked.length} addresses`, "warning");
  return delegated ? node(ns, "answers", "ok") : node(ns, "answers, but the parent does not list it", "warning");
}

export function delegationPicture(zone) {
  const names = [...new Set([...zone.delegation, ...zone.servers].map((server) => server.ns))].sort();
  return h("figure", { class: "card" }, h("figcaption", {}, "Delegation"),
    zone.zone !== "." && [
      node("Parent", zone.parent ? zoneName(zone.parent) : "not found"),
      arrow(zone.chain.find(({ link }) => link === "delegation"), "delegates to"),
    ],
    h("div", { class: "nodes" }, names.length ? names.map((ns) => serverNode(ns, zone)) : node("No servers", "")));
}

export function trustPicture(zone) {
  const link = (name, verb) => arrow(zone.chain.find((each) => each.link === name), verb);
  const parent = zoneName(zone.parent ?? "the parent");
  return h("figure", { class: "card" },
    h("figcaption", {}, "Chain of trust ", zone.trust !== "unknown" && trust(zone.trust)),
    node("Trust anchor", "of the root"),
    zone.zone !== "." && [
      link("parent_keys", "leads to"), node("DNSKEY", `of ${parent}`),
      link("ds", "signs"), node("DS", `in ${parent}`),
    ],
    link("keys", "authenticates"), node("DNSKEY", `of ${zoneName(zone.zone)}`),
    link("data", "signs"), node("SOA and other data", `of ${zoneName(zone.zone)}`));
}
