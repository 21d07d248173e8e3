#include "engine/testcases/connectivity/origin.hpp"

#include <charconv>

namespace zonewarden::connectivity {
namespace {

// Removes and returns the text up to the next separator, without the spaces around it.
std::string_view take_field(std::string_view& text, char separator) {
    std::string_view field = text.substr(0, text.find(separator));
    text.remove_prefix(std::min(text.size(), field.size() + 1));
    while (field.starts_with(' ')) field.remove_prefix(1);
    while (field.ends_with(' ')) field.remove_suffix(1);
    return field;
}

// A prefix with several origins lists them with spaces between. Empty if any is not an AS number.
Value::Numbers parse_asns(std::string_view text) {
    Value::Numbers asns;
    while (!text.empty()) {
        const std::string_view word = take_field(text, ' ');
        if (word.empty()) continue;
        std::uint32_t asn = 0;
        const auto [end, error] = std::from_chars(word.begin(), word.end(), asn);
        if (error != std::errc() || end != word.end()) return {};
        asns.push_back(asn);
    }
    return asns;
}

// Each record reads "64500 64501 | 192.0.2.0/24 | ...".
Origin parse_origin(const Records& records, const IpAddress& address) {
    Origin origin{.status = Origin::Status::unreadable};
    for (const Txt& txt : records.get<Txt>()) {
        std::string_view rest = txt.joined;
        const Value::Numbers asns = parse_asns(take_field(rest, '|'));
        const auto prefix = Prefix::parse(take_field(rest, '|'));
        if (!prefix) continue;
        if (!prefix->contains(address)) return {};

        if (origin.status != Origin::Status::found || prefix->length > origin.prefix.length) {
            origin = {.status = Origin::Status::found, .prefix = *prefix, .asns = asns};
        } else if (prefix->length == origin.prefix.length) {
            origin.asns.insert(origin.asns.end(), asns.begin(), asns.end());
        }
    }
    sort_unique(origin.asns);
    return origin;
}

// NXDOMAIN from a zone above the service may mean that the service does not exist, as under a private root.
Task<bool> service_denied(Check& check, const Lookup& denial, const Name& source) {
    if (denial.reply != nullptr) {
        for (const Record& record : denial.reply->authority) {
            if (record.type == RrType::soa && record.owner.is_within(source)) co_return true;
        }
    }
    const Lookup& service = co_await check.lookup(source, RrType::soa);
    co_return service.status == Lookup::Status::found || service.status == Lookup::Status::no_data;
}

Task<Origin> ask_source(Check& check, const IpAddress& address, const Name& source) {
    const auto base = source.child(address.family() == Family::ipv4 ? "origin" : "origin6");
    const auto name = base ? address.reversed_labels().under(*base) : std::nullopt;
    if (!name) co_return Origin{};

    const Lookup& lookup = co_await check.lookup(*name, RrType::txt);
    if (lookup.status == Lookup::Status::found) co_return parse_origin(lookup.records, address);

    const bool denied = lookup.status == Lookup::Status::no_name || lookup.status == Lookup::Status::no_data;
    if (!denied || !lookup.cnames.empty()) co_return Origin{};
    if (!co_await service_denied(check, lookup, source)) co_return Origin{};
    co_return Origin{.status = Origin::Status::unannounced};
}

Task<Origin> origin_of(Check& check, const IpAddress& address) {
    Origin fallback;
    for (const Name& source : check.settings().profile.asn_sources) {
        Origin origin = co_await ask_source(check, address, source);
        if (origin.status == Origin::Status::found || origin.status == Origin::Status::unannounced) co_return origin;
        if (origin.status == Origin::Status::unreadable) fallback = std::move(origin);
    }
    co_return fallback;
}

}  // namespace

Task<std::map<IpAddress, Origin>> origins_of(Check& check, const Servers& servers) {
    const Addresses addresses = addresses_of(servers);
    auto found = co_await when_all(addresses, [&](const IpAddress& address) { return origin_of(check, address); });

    std::map<IpAddress, Origin> origins;
    for (std::size_t index = 0; index < addresses.size(); ++index) origins[addresses[index]] = std::move(found[index]);
    co_return origins;
}

}  // namespace zonewarden::connectivity
