// The list of zones, and findings grouped by name server.
import {
  api, badge, choice, empty, h, labelLinks, levelChoice, nothing, number, pageUrl, plural, section, table, tagLink,
  time, trust, zoneLink,
} from "./dom.js";
import { causeTable, healthHeadline } from "./health.js";

const PAGE_SIZE = 50;
const MAX_FAILING_SERVERS = 3;
const MAX_TAGS = 3;

function filtersOf({ search, label, health, trust: verdict, level, tag, server }) {
  return { search, label, health, trust: verdict, level, tag, server };
}

const isFiltered = (parameters) => Object.values(filtersOf(parameters)).some(Boolean);

function headline({ total, critical, error, warning, pending }) {
  const have = (count) => `${plural(count, "zone")} ${count === 1 ? "has" : "have"}`;
  if (critical + error) return `${have(critical + error)} errors`;
  if (warning) return `${have(warning)} warnings`;
  if (pending) return `${have(pending)} yet to be checked`;
  return total ? "No zone has a warning or an error" : "No zones are watched";
}

function tiles(zones) {
  const tile = (state, level) =>
    h(level ? "a" : "div", { class: `card tile ${zones[state] ? state : "zero"}`, href: level && pageUrl({ level }) },
      h("strong", {}, number(zones[state])), state);
  return h("div", { class: "tiles" }, ["critical", "error", "warning", "notice"].map((state) => tile(state, state)),
    tile("ok"), zones.pending > 0 && tile("pending"));
}

function filterBar(parameters, anyLevel) {
  const removable = (name) => parameters[name] &&
    h("a", { class: "filter", href: pageUrl({ ...parameters, [name]: null, offset: null }), title: "Remove" },
      `${name}: ${parameters[name]} ×`);
  const verdicts = { "": "Any DNSSEC", secure: "Secure", insecure: "Insecure", bogus: "Bogus" };
  return h("div", { class: "filters" }, levelChoice(parameters, anyLevel),
    choice(parameters, "trust", "Chain of trust", verdicts),
    ["search", "health", "tag", "server", "label"].map(removable));
}

function pager({ total, offset, limit }, parameters) {
  if (total <= limit && offset === 0) return null;
  const step = (id, text, to) => h("a", { id, class: "button", href: pageUrl({ ...parameters, offset: to }) }, text);
  const previous = Math.min(offset, Math.ceil(total / limit) * limit) - limit;
  return h("nav", { class: "pager", "aria-label": "Pages" },
    offset < total && `${number(offset + 1)}–${number(Math.min(total, offset + limit))} of ${number(total)}`,
    offset > 0 && step("previous", "Previous", previous > 0 ? previous : null),
    offset + limit < total && step("next", "Next", offset + limit));
}

function someTags(tags, toLink) {
  const more = tags.length > MAX_TAGS && h("span", { class: "muted" }, "and more");
  return tags.length ? h("div", { class: "chips" }, tags.slice(0, MAX_TAGS).map(toLink), more) : nothing();
}

function zoneRow(zone) {
  return [badge(zone.state), h("div", { class: "chips" }, zoneLink(zone.zone), labelLinks(zone.labels)),
    someTags(zone.tags, (tag) => tagLink(tag)), time(zone.since), trust(zone.trust), time(zone.last_run)];
}

function serverTable(servers, filters) {
  const row = ({ names, addresses, level, zones, zones_down: down, first_seen: since, tags }) => {
    const filter = { ...filters, server: addresses[0] ?? names[0] };
    const name = names.length > 1 ? `${names[0]} and other names` : names[0];
    return [
      badge(level),
      h("div", {}, h("a", { class: "name", href: pageUrl(filter) }, name ?? addresses[0]),
        name && h("div", { class: "muted code" }, addresses.join(", "))),
      h("div", {}, down > 0 && h("div", { class: "bad" }, `Down for ${plural(down, "zone")}`),
        down < zones && `Named by ${plural(zones, "zone")}`),
      someTags(tags, (tag) => tagLink(tag, filter, tag.zones < zones && ` × ${number(tag.zones)}`)),
      time(since),
    ];
  };
  return table("servers", ["Level", "Name server", "Effect", "Findings", "Since"], servers.map(row));
}

export const zonesView = {
  async load(parameters) {
    const withServers = !isFiltered(parameters) && !parameters.offset;
    const [page, failing] = await Promise.all([
      api("zones", { ...filtersOf(parameters), offset: parameters.offset, limit: PAGE_SIZE }),
      withServers ? api("servers", { level: "warning", limit: MAX_FAILING_SERVERS }) : { servers: [] },
    ]);
    // Findings about a zone's data also name its servers, so list one that answers only if several zones share an error.
    const isFailing = ({ zones_down: down, tags }) =>
      down > 0 || (["ERROR", "CRITICAL"].includes(tags[0].level) && tags[0].zones > 2);
    return { page, failing: failing.servers.filter(isFailing) };
  },

  title: (data, status) => healthHeadline(status.health) ?? headline(status.zones),

  render({ page, failing }, parameters, status) {
    const headings = ["State", "Zone", "Findings", "Since", "DNSSEC", "Checked"];
    const title = isFiltered(parameters) ? `${number(page.total)} of ${plural(status.zones.total, "zone")}`
      : plural(page.total, "zone");
    return [
      h("h1", {}, healthHeadline(status.health) ?? headline(status.zones)),
      tiles(status.zones),
      !isFiltered(parameters) && !parameters.offset && causeTable(page.zones),
      failing.length > 0 && section("Name servers in trouble", serverTable(failing, { level: "warning" })),
      section(title, filterBar(parameters, "Any state"),
        page.zones.length ? table("zones", headings, page.zones.map(zoneRow)) : empty("No zone matches."),
        pager(page, parameters)),
    ];
  },
};

const serverFilters = (parameters) => ({ ...filtersOf(parameters), level: parameters.level || "warning" });

export const serversView = {
  load: (parameters) => api("servers", { ...serverFilters(parameters), offset: parameters.offset, limit: PAGE_SIZE }),

  title: () => "Servers",

  render: (page, parameters) => [
    h("h1", {}, "Findings by name server"),
    filterBar({ ...parameters, ...serverFilters(parameters) }, null),
    page.servers.length ? serverTable(page.servers, serverFilters(parameters)) : empty("No finding names a server."),
    pager(page, parameters),
  ],
};
