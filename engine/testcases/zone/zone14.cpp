// A ZONEMD record lets a recipient verify a whole copy of the zone (RFC 8976). The digest is not recomputed here.
#include "engine/testcases/zone/apex.hpp"

namespace zonewarden::zone14 {
namespace {

constexpr std::string_view why_unverifiable =
    "Recipients that verify the zone's digest, such as secondaries that require it, may reject the zone.";
constexpr std::string_view why_differs = "The servers do not hold the same zone.";
constexpr std::string_view transfer_remedy = "Check zone transfers, and that no server alters or signs the zone anew.";

constexpr Tag duplicate{
    .name = "Z14_DUPLICATE_SCHEME_HASH",
    .level = Level::warning,
    .message = "{ns} ({address}) has several ZONEMD records with scheme {scheme} and hash algorithm {hash}.",
    .identity = "ns address scheme hash",
    .why = why_unverifiable,
    .remedy = "Remove the old ZONEMD record whenever a new one is computed.",
    .reference = "RFC 8976, section 2",
};
constexpr Tag serial_mismatch{
    .name = "Z14_SERIAL_MISMATCH",
    .level = Level::warning,
    .message = "A ZONEMD record from {ns} ({address}) has serial {zonemd_serial}, but its SOA has {soa_serial}.",
    .identity = "ns address",
    .why = why_unverifiable,
    .remedy = "Compute the digest anew after every change to the zone.",
    .reference = "RFC 8976, section 4",
};
constexpr Tag mixed{
    .name = "Z14_MIXED_PRESENCE",
    .level = Level::warning,
    .message = "The ZONEMD query gets no record from {servers}, although other servers have one.",
    .why = why_differs,
    .remedy = transfer_remedy,
    .reference = "RFC 8976, section 2",
};
constexpr Tag inconsistent{
    .name = "Z14_INCONSISTENT_ZONEMD",
    .level = Level::warning,
    .message = "The ZONEMD query gets {count} different sets of records from {servers}.",
    .why = why_differs,
    .remedy = transfer_remedy,
    .reference = "RFC 8976, section 2",
    .nature = Nature::transient,
};
constexpr Tag unsupported_hash{
    .name = "Z14_UNSUPPORTED_HASH",
    .level = Level::notice,
    .message = "A ZONEMD record from {ns} ({address}) uses hash algorithm {hash}, neither SHA-384 nor SHA-512.",
    .identity = "ns address hash",
    .why = "Standard software cannot verify this digest.",
    .remedy = "Publish a digest with hash algorithm 1 (SHA-384).",
    .reference = "RFC 8976, section 2.2.3",
};
constexpr Tag found{
    .name = "Z14_ZONEMD_FOUND",
    .level = Level::info,
    .message = "ZONEMD from {servers}: serial {serial}, scheme {scheme}, hash algorithm {hash}, digest {digest}.",
    .identity = "scheme hash",
};
constexpr Tag absent{
    .name = "Z14_NO_ZONEMD",
    .level = Level::info,
    .message = "The ZONEMD query gets no record from {servers}.",
};

struct Zonemd {
    static constexpr RrType type = RrType::zonemd;
    static std::optional<Zonemd> decode(BytesView data) {
        WireReader reader(data);
        Zonemd zonemd{reader.u32(), reader.u8(), reader.u8(), Bytes(reader.rest())};
        return reader.ok() ? std::optional(std::move(zonemd)) : std::nullopt;
    }
    bool has_standard_hash() const { return hash == 1 || hash == 2; }
    auto operator<=>(const Zonemd&) const = default;

    std::uint32_t serial = 0;
    std::uint8_t scheme = 0;
    std::uint8_t hash = 0;
    Bytes digest;
};

void examine(Check& check, const Query& query, const Server& server, const std::vector<Zonemd>& records) {
    std::map<std::pair<std::uint8_t, std::uint8_t>, int> uses;
    std::set<std::uint8_t> odd_hashes;
    for (const Zonemd& record : records) {
        if (++uses[{record.scheme, record.hash}] == 2) {
            check.report(duplicate, query, server, {{"scheme", record.scheme}, {"hash", record.hash}});
        }
        if (!record.has_standard_hash() && odd_hashes.insert(record.hash).second) {
            check.report(unsupported_hash, query, server, {{"hash", record.hash}});
        }
    }
}

Task<> compare_serials(Check& check, const Query& query, const Servers& servers, const std::vector<Zonemd>& records) {
    for (const auto& [server, serial] : co_await apex::serials_of(check, servers)) {
        for (const Zonemd& record : records) {
            if (record.serial == serial) continue;
            check.report(serial_mismatch, query, server, {{"zonemd_serial", record.serial}, {"soa_serial", serial}});
            break;
        }
    }
}

Task<> run(Check& check) {
    const Query query(check.zone(), RrType::zonemd);
    const apex::Versions versions(co_await check.ask_all(query), query);
    if (versions.empty()) co_return check.skip();

    std::map<Zonemd, Servers> by_record;
    for (const auto& [rrset, servers] : versions.by_rrset) {
        const auto records = rrset.get<Zonemd>();
        for (const Server& server : servers) {
            examine(check, query, server, records);
            for (const Zonemd& record : records) by_record[record].push_back(server);
        }
        co_await compare_serials(check, query, servers, records);
    }
    for (const auto& [record, servers] : by_record) {
        check.report_servers(found, query, servers,
                             {{"serial", record.serial},
                              {"scheme", record.scheme},
                              {"hash", record.hash},
                              {"digest", to_lower(to_hex(record.digest))}});
    }
    check.report_servers(absent, query, versions.without);
    if (versions.mixed()) check.report_servers(mixed, query, versions.without);
    if (versions.by_rrset.size() > 1) {
        check.report_servers(inconsistent, query, versions.with, {{"count", versions.by_rrset.size()}});
    }
}

}  // namespace

extern const TestCase testcase{
    .id = "Zone14",
    .title = "The ZONEMD records are usable",
    .run = run,
    .tags = {&duplicate, &serial_mismatch, &mixed, &inconsistent, &unsupported_hash, &found, &absent},
};

}  // namespace zonewarden::zone14
