// A type that exists at the apex must be in the type bitmap of its NSEC or NSEC3 record (RFC 4034, section 4.1.2).
#include <array>

#include "engine/testcases/dnssec/evidence.hpp"
#include "engine/testcases/dnssec/grouped_findings.hpp"
#include "engine/validate/denial.hpp"

namespace zonewarden::dnssec20 {
namespace {

constexpr std::array probed_types{RrType::a, RrType::aaaa, RrType::mx, RrType::txt};

constexpr std::string_view why =
    "The record is signed proof that the type does not exist. Resolvers that reuse such proofs deny the type "
    "without asking, and an attacker can replay it.";
constexpr std::string_view remedy =
    "Sign the zone anew. If a load balancer or an on-line signer adds the records, make it list their types.";

constexpr Tag nsec_mismatch{
    .name = "DS20_NSEC_BITMAP_MISMATCHES_RRTYPE",
    .level = Level::error,
    .message = "The {query_type} query for the apex gets records from {servers}, but its NSEC record omits that type.",
    .identity = "query_type",
    .why = why,
    .remedy = remedy,
    .reference = "RFC 4034, section 4.1.2; RFC 8198, section 5.1",
};
constexpr Tag nsec3_mismatch{
    .name = "DS20_NSEC3_BITMAP_MISMATCHES_RRTYPE",
    .level = Level::error,
    .message = "The {query_type} query for the apex gets records from {servers}, but its NSEC3 record omits that type.",
    .identity = "query_type",
    .why = why,
    .remedy = remedy,
    .reference = "RFC 5155, section 3.1.8; RFC 8198, section 5.2",
};
constexpr Tag no_bitmap{
    .name = "DS20_NO_BITMAP",
    .level = Level::warning,
    .message = "The NSEC and NSEC3PARAM queries got no NSEC or NSEC3 record for the apex from {servers}.",
    .why = "Without that record, validating resolvers reject the server's word that a type does not exist.",
    .remedy = "Sign the zone anew, and check that the server sends denial records. DNSSEC10 has the details.",
    .reference = "RFC 4035, section 3.1.3.1",
};
constexpr Tag no_dnssec{
    .name = "DS20_NO_DNSSEC",
    .level = Level::notice,
    .message = "The DNSKEY query got no keys from {servers}, so there is no type bitmap to examine.",
    .why = "The zone is not signed, or its servers do not give out its keys.",
    .remedy = "Nothing, if the zone is meant to be unsigned. Otherwise see DNSSEC07.",
    .reference = "RFC 4035, section 2.1",
    .nature = Nature::advice,
};
constexpr Tag bitmap_ok{
    .name = "DS20_BITMAP_OK",
    .level = Level::info,
    .message = "The apex's type bitmap from {servers} omits none of A, AAAA, MX and TXT that exist.",
};

struct Examined {
    bool replied = true;
    std::optional<dnssec::ListedTypes> listed;
    std::vector<RrType> omitted;
};

Task<Examined> examine(Check& check, const Server& server) {
    const Name& zone = check.zone();
    const std::array queries{dnssec::apex_query(check, RrType::nsec), dnssec::apex_query(check, RrType::nsec3param)};
    Examined found;
    for (const Reply* reply :
         co_await when_all(queries, [&](const Query& query) { return check.ask(server, query); })) {
        const bool usable = reply != nullptr && reply->is_definite();
        found.replied = found.replied && usable;
        if (!usable || found.listed) continue;
        found.listed = dnssec::listed_types(reply->answer, zone, zone);
        if (!found.listed) found.listed = dnssec::listed_types(reply->authority, zone, zone);
    }
    if (!found.listed) co_return found;

    // Only an unlisted type can be at fault. Its existence needs no signatures, so other test cases' queries serve.
    std::vector<Query> probes;
    for (const RrType type : probed_types) {
        if (!found.listed->types.has(type)) probes.emplace_back(zone, type);
    }
    const auto replies = co_await when_all(probes, [&](const Query& probe) { return check.ask(server, probe); });
    for (std::size_t index = 0; index < probes.size(); ++index) {
        const Reply* reply = replies[index];
        if (reply != nullptr && reply->rcode == Rcode::noerror && reply->answer.has(probes[index].type, zone)) {
            found.omitted.push_back(probes[index].type);
        }
    }
    co_return found;
}

Task<> run(Check& check) {
    if (!co_await dnssec::applies(check)) co_return;

    const auto& keys = co_await dnssec::ask_keys(check);
    if (keys.with_keys.empty()) {
        check.report_servers(no_dnssec, dnssec::apex_query(check, RrType::dnskey), keys.without_keys);
        if (keys.without_keys.empty()) check.skip();
        co_return;
    }

    const Query query = dnssec::apex_query(check, RrType::nsec);
    const Servers servers = dnssec::servers_of(keys.with_keys);
    const auto results = co_await when_all(servers, [&](const Server& server) { return examine(check, server); });
    dnssec::GroupedFindings mismatches;
    Servers correct;
    Servers without_bitmap;
    for (std::size_t index = 0; index < servers.size(); ++index) {
        const auto& [replied, listed, omitted] = results[index];
        if (!listed) {
            if (replied) without_bitmap.push_back(servers[index]);
            continue;
        }
        if (omitted.empty()) correct.push_back(servers[index]);
        for (const RrType type : omitted) {
            const Tag& tag = listed->source == RrType::nsec ? nsec_mismatch : nsec3_mismatch;
            mismatches.add(tag, query, servers[index], {{"query_type", type}});
        }
    }

    mismatches.report_servers(check);
    if (mismatches.empty()) check.report_servers(bitmap_ok, query, correct);
    check.report_servers(no_bitmap, query, without_bitmap);
}

}  // namespace

extern const TestCase testcase{
    .id = "DNSSEC20",
    .title = "The apex's NSEC or NSEC3 record lists the types that exist",
    .run = run,
    .tags = {&nsec_mismatch, &nsec3_mismatch, &no_bitmap, &no_dnssec, &bitmap_ok},
    .symptom = Symptom::bogus,
};

}  // namespace zonewarden::dnssec20
