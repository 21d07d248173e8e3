// A CSYNC record asks the parent to copy NS and glue records from the zone (RFC 7477).
#include "engine/testcases/zone/apex.hpp"

namespace zonewarden::zone12 {
namespace {

constexpr std::string_view why_differs = "A parent that sees the servers disagree does not update the delegation.";
constexpr std::string_view transfer_remedy = "Check zone transfers, and that every provider has the same CSYNC record.";

constexpr Tag multiple{
    .name = "Z12_MULTIPLE_CSYNC",
    .level = Level::warning,
    .message = "{ns} ({address}) answered the CSYNC query with {count} records.",
    .identity = "ns address",
    .why = "A parent ignores CSYNC unless there is exactly one record.",
    .remedy = "Remove all but one CSYNC record.",
    .reference = "RFC 7477, section 2",
};
constexpr Tag serial_mismatch{
    .name = "Z12_SERIAL_MISMATCH",
    .level = Level::warning,
    .message = "The CSYNC record from {ns} ({address}) has serial {csync_serial}, but its SOA has {soa_serial}.",
    .identity = "ns address",
    .why = "The record was written for another version of the zone, so the parent may not act on it.",
    .remedy = "Set the record's serial to the zone's, or remove the record once the parent has caught up.",
    .reference = "RFC 7477, section 2.1.1.1",
};
constexpr Tag mixed{
    .name = "Z12_MIXED_PRESENCE",
    .level = Level::warning,
    .message = "The CSYNC query gets no record from {servers}, although other servers have one.",
    .why = why_differs,
    .remedy = transfer_remedy,
    .reference = "RFC 7477, section 3.1",
};
constexpr Tag inconsistent{
    .name = "Z12_INCONSISTENT_CSYNC",
    .level = Level::warning,
    .message = "The CSYNC query gets {count} different records from {servers}.",
    .why = why_differs,
    .remedy = transfer_remedy,
    .reference = "RFC 7477, section 3.1",
    .nature = Nature::transient,
};
constexpr Tag found{
    .name = "Z12_CSYNC_FOUND",
    .level = Level::info,
    .message = "The CSYNC record from {servers} has serial {serial}, flags {flags} and types {type_bitmap}.",
    .identity = "flags type_bitmap",
};
constexpr Tag absent{
    .name = "Z12_NO_CSYNC",
    .level = Level::info,
    .message = "The CSYNC query gets no record from {servers}.",
};

struct Csync {
    static constexpr RrType type = RrType::csync;
    static std::optional<Csync> decode(BytesView data) {
        WireReader reader(data);
        Csync csync{.serial = reader.u32(), .flags = reader.u16()};
        const auto bitmap = TypeBitmap::decode(reader.rest());
        if (!reader.ok() || !bitmap) return std::nullopt;
        for (const RrType listed : bitmap->types()) csync.types.push_back(to_text(listed));
        return csync;
    }
    bool suits(std::uint32_t soa_serial) const {
        constexpr std::uint16_t soa_minimum_flag = 2;
        return (flags & soa_minimum_flag) != 0 ? !serial_before(soa_serial, serial) : soa_serial == serial;
    }

    std::uint32_t serial = 0;
    std::uint16_t flags = 0;
    Value::Texts types;
};

Task<> examine(Check& check, const Query& query, const Csync& csync, const Servers& servers) {
    check.report_servers(found, query, servers,
                         {{"serial", csync.serial}, {"flags", csync.flags}, {"type_bitmap", csync.types}});
    for (const auto& [server, serial] : co_await apex::serials_of(check, servers)) {
        if (csync.suits(serial)) continue;
        check.report(serial_mismatch, query, server, {{"csync_serial", csync.serial}, {"soa_serial", serial}});
    }
}

Task<> run(Check& check) {
    if (co_await apex::skip_without_soa(check)) co_return;

    const Query query(check.zone(), RrType::csync);
    const apex::Versions versions(co_await check.ask_all(query), query);
    if (versions.empty()) co_return check.skip();

    Servers with_one;
    std::size_t variants = 0;
    for (const auto& [rrset, servers] : versions.by_rrset) {
        if (rrset.size() > 1) {
            for (const Server& server : servers) check.report(multiple, query, server, {{"count", rrset.size()}});
            continue;
        }
        ++variants;
        with_one.insert(with_one.end(), servers.begin(), servers.end());
        if (const auto csync = rrset.front().as<Csync>()) co_await examine(check, query, *csync, servers);
    }
    check.report_servers(absent, query, versions.without);
    if (versions.mixed()) check.report_servers(mixed, query, versions.without);
    if (variants > 1) check.report_servers(inconsistent, query, with_one, {{"count", variants}});
}

}  // namespace

extern const TestCase testcase{
    .id = "Zone12",
    .title = "The CSYNC record is usable",
    .run = run,
    .tags = {&multiple, &serial_mismatch, &mixed, &inconsistent, &found, &absent},
};

}  // namespace zonewarden::zone12
