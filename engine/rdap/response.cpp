#include "engine/rdap/response.hpp"

#include <charconv>

#include "engine/base/text.hpp"
#include "engine/rdap/failure.hpp"
#include "engine/rdap/json.hpp"

namespace zonewarden::rdap {
namespace {

using json::Json;

constexpr std::size_t max_registrar_name_size = 100;
// No domain is older. Servers send the year 1 or 1970 when they have no date.
constexpr WallTime earliest_expiry = std::chrono::sys_days(std::chrono::year(1985) / 1 / 1);
constexpr WallTime latest_expiry = std::chrono::sys_days(std::chrono::year(9999) / 1 / 1);

// Takes fields from the front of a date. A field that is not there clears ok().
class DateReader {
public:
    explicit DateReader(std::string_view text) : rest_(text) {}

    int number(std::size_t digits, int most) {
        const std::string_view field = rest_.substr(0, digits);
        rest_.remove_prefix(field.size());
        int value = 0;
        std::from_chars(field.data(), field.data() + field.size(), value);
        ok_ = ok_ && field.size() == digits && std::ranges::all_of(field, is_digit) && value <= most;
        return value;
    }
    bool skip(std::string_view one_of) {
        if (rest_.empty() || one_of.find(rest_.front()) == std::string_view::npos) return false;
        rest_.remove_prefix(1);
        return true;
    }
    void expect(std::string_view one_of) { ok_ = skip(one_of) && ok_; }
    void skip_digits() { rest_.remove_prefix(std::min(rest_.size(), rest_.find_first_not_of("0123456789"))); }
    bool at_end() const { return rest_.empty(); }
    bool ok() const { return ok_; }

private:
    std::string_view rest_;
    bool ok_ = true;
};

std::chrono::seconds read_time_of_day(DateReader& reader) {
    std::chrono::seconds time = std::chrono::hours(reader.number(2, 23));
    reader.expect(":");
    time += std::chrono::minutes(reader.number(2, 59));
    if (reader.skip(":")) time += std::chrono::seconds(reader.number(2, 60));
    if (reader.skip(".,")) reader.skip_digits();
    return time;
}

std::chrono::seconds read_utc_offset(DateReader& reader) {
    reader.skip(" ");
    reader.skip("Zz");
    const bool behind = reader.skip("-");
    if (!behind && !reader.skip("+")) return {};
    std::chrono::seconds offset = std::chrono::hours(reader.number(2, 23));
    if (reader.skip(":") || !reader.at_end()) offset += std::chrono::minutes(reader.number(2, 59));
    reader.skip("Zz");
    return behind ? -offset : offset;
}

bool says(const Json& value, std::string_view lower_case) { return to_lower(trimmed(json::text(value))) == lower_case; }

void require_domain(const Json& object, const Name& domain) {
    if (!object.is_object()) throw Failure("the answer is not a JSON object");
    const Json& kind = json::member(object, "objectClassName");
    if (object.contains("errorCode") || (!kind.is_null() && !says(kind, "domain"))) {
        throw Failure("the answer is not a domain object");
    }
    std::string_view name = json::text(json::member(object, "ldhName"));
    if (name.empty()) name = json::text(json::member(object, "unicodeName"));
    // Some servers give an internationalised name in Unicode alone.
    const bool is_unicode = printable(name) != name && domain.text().find("xn--") != std::string::npos;
    if (!is_unicode && Name::parse(trimmed(name)) != domain) throw Failure("the answer is not about " + domain.text());
}

// Only the domain's own events count: "registrar expiration" in an entity can be years out of date.
std::optional<WallTime> earliest_event(const Json& object, std::string_view action) {
    std::optional<WallTime> earliest;
    for (const Json& event : json::items(json::member(object, "events"))) {
        if (!says(json::member(event, "eventAction"), action)) continue;
        const Json& date = json::member(event, "eventDate");
        if (date.is_null() || (date.is_string() && json::text(date).empty())) continue;
        const auto time = parse_event_date(json::text(date));
        if (!time) throw Failure("the expiry date " + in_quotes(json::text(date)) + " is not valid");
        if (*time >= earliest_expiry && *time < latest_expiry) earliest = std::min(*time, earliest.value_or(*time));
    }
    return earliest;
}

std::optional<Statuses> statuses_in(const Json& object) {
    std::optional<Statuses> statuses;
    for (const Json& value : json::items(json::member(object, "status"))) {
        if (value.is_string()) statuses = statuses.value_or(0) | parse_status(json::text(value));
    }
    return statuses;
}

// A jCard (RFC 7095) is ["vcard", [[name, parameters, type, value], ...]].
std::string_view vcard_property(const Json& entity, std::string_view name) {
    const auto card = json::items(json::member(entity, "vcardArray"));
    if (card.size() < 2) return {};
    for (const Json& property : json::items(card[1])) {
        const auto fields = json::items(property);
        if (fields.size() >= 4 && says(fields[0], name)) return trimmed(json::text(fields[3]));
    }
    return {};
}

std::string short_name(std::string_view text) {
    std::string name;
    while (!text.empty() && name.size() < max_registrar_name_size) {
        const Character character = first_character(text);
        if (!is_control(character.code)) name += text.substr(0, character.size);
        text.remove_prefix(character.size);
    }
    return name;
}

std::uint32_t iana_id_of(const Json& entity) {
    std::uint32_t id = 0;
    for (const Json& entry : json::items(json::member(entity, "publicIds"))) {
        if (!says(json::member(entry, "type"), "iana registrar id")) continue;
        const Json& identifier = json::member(entry, "identifier");
        const std::string digits = identifier.is_number() ? identifier.dump() : std::string(json::text(identifier));
        std::from_chars(digits.data(), digits.data() + digits.size(), id);
    }
    return id;
}

Registrar registrar_in(const Json& object) {
    for (const Json& entity : json::items(json::member(object, "entities"))) {
        const auto roles = json::items(json::member(entity, "roles"));
        const std::uint32_t id = iana_id_of(entity);
        // Without roles, only an IANA ID shows that an entity is the registrar and not a contact.
        const bool has_role = std::ranges::any_of(roles, [](const Json& role) { return says(role, "registrar"); });
        if (!has_role && (!roles.empty() || id == 0)) continue;
        const std::string_view name = vcard_property(entity, "fn");
        return {short_name(name.empty() ? vcard_property(entity, "org") : name), id};
    }
    return {};
}

std::string related_url_in(const Json& object) {
    for (const Json& link : json::items(json::member(object, "links"))) {
        const std::string_view url = trimmed(json::text(json::member(link, "href")));
        const std::string type = to_lower(json::text(json::member(link, "type")));
        if (says(json::member(link, "rel"), "related") && to_lower(url).find("/domain/") != std::string::npos &&
            (type.empty() || type.find("json") != std::string::npos)) {
            return std::string(url);
        }
    }
    return {};
}

}  // namespace

std::optional<WallTime> parse_event_date(std::string_view text) {
    DateReader reader(trimmed(text));
    const std::chrono::year year(reader.number(4, 9999));
    reader.expect("-");
    const std::chrono::month month(static_cast<unsigned>(reader.number(2, 12)));
    reader.expect("-");
    const std::chrono::day day(static_cast<unsigned>(reader.number(2, 31)));
    const std::chrono::year_month_day date(year, month, day);
    if (!reader.ok() || !date.ok()) return std::nullopt;
    WallTime time = std::chrono::sys_days(date);
    if (reader.skip("Tt ")) time += read_time_of_day(reader);
    time -= read_utc_offset(reader);
    return reader.ok() && reader.at_end() ? std::optional(time) : std::nullopt;
}

DomainResponse parse_domain_response(std::string_view body, const Name& domain) {
    const Json object = json::parse(body);
    require_domain(object, domain);
    return {.expiration = earliest_event(object, "expiration"),
            .registrar_expiration = earliest_event(object, "registrar expiration"),
            .statuses = statuses_in(object),
            .registrar = registrar_in(object),
            .related_url = related_url_in(object)};
}

}  // namespace zonewarden::rdap
