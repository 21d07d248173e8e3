// The zone should be signed on every server, and the parent should have a DS record for it.
#include "engine/testcases/dnssec/dnssec07.hpp"
#include "engine/report/parent_lag.hpp"
#include "engine/testcases/dnssec/evidence.hpp"
#include "engine/testcases/dnssec/explanations.hpp"
#include "engine/testcases/dnssec/grouped_findings.hpp"

namespace zonewarden::dnssec07 {
namespace {

constexpr std::string_view why_ds =
    "Resolvers only check a zone's signatures if its parent publishes a signed DS record for it.";
constexpr std::string_view why_answer =
    "A validating resolver needs the DNSKEY set before it accepts any answer from a signed zone.";

constexpr Tag is_signed{.name = "DS07_SIGNED", .level = Level::info, .message = "The zone is signed."};
constexpr Tag signed_on_server{
    .name = "DS07_SIGNED_ON_SERVER",
    .level = Level::info,
    .message = "The DNSKEY query got keys and signatures from {servers}.",
};
constexpr Tag inconsistent_signed{
    .name = "DS07_INCONSISTENT_SIGNED",
    .level = Level::error,
    .message = "Some servers answer the DNSKEY query with a signed set of keys, and others do not.",
    .why = "Once the parent has a DS record, validating resolvers reject every answer from the unsigned servers.",
    .remedy = "Make the servers named by DS07_NOT_SIGNED_ON_SERVER transfer the signed zone and serve its signatures.",
    .reference = reference,
};
constexpr Tag no_response{
    .name = "DS07_NO_RESPONSE_DNSKEY",
    .level = Level::warning,
    .message = "The DNSKEY query got no complete reply from {servers}, although the SOA query did.",
    .why = why_answer,
    .remedy = "Let EDNS queries, large UDP replies and TCP through the firewall in front of the server.",
    .reference = reference,
};
constexpr Tag not_authoritative{
    .name = "DS07_NON_AUTH_RESPONSE_DNSKEY",
    .level = Level::warning,
    .message = "The reply from {servers} to the DNSKEY query lacks the AA flag.",
    .why = why_answer,
    .remedy = "Check that the server, and any proxy in front of it, supports EDNS and the DNSKEY type.",
    .reference = reference,
};
constexpr Tag unexpected_rcode{
    .name = "DS07_UNEXP_RCODE_RESP_DNSKEY",
    .level = Level::warning,
    .message = "The DNSKEY query got {rcode} from {servers}.",
    .identity = "rcode",
    .why = why_answer,
    .remedy = "Look in the server's log for why it fails this query; an on-line signer may have lost its keys.",
    .reference = reference,
};
constexpr Tag ds_for_signed_zone{
    .name = "DS07_DS_FOR_SIGNED_ZONE",
    .level = Level::info,
    .message = "The zone is signed and its parent has a DS record for it.",
};
constexpr Tag ds_on_server{
    .name = "DS07_DS_ON_PARENT_SERVER",
    .level = Level::info,
    .message = "The DS query got signed DS records from {servers}.",
};
constexpr Tag no_ds_for_signed_zone{
    .name = "DS07_NO_DS_FOR_SIGNED_ZONE",
    .level = Level::warning,
    .message = "The zone is signed, but its parent has no signed DS record for it.",
    .why = why_ds,
    .remedy = "Give the registrar, or whoever runs the parent zone, the DS record of the zone's key-signing key.",
    .reference = reference,
    .nature = Nature::advice,
};
constexpr Tag no_ds_on_server{
    .name = "DS07_NO_DS_ON_PARENT_SERVER",
    .level = Level::warning,
    .message = "The DS query got no signed DS record from the parent's {servers}.",
    .why = why_ds,
    .remedy = "Register the DS record. If other servers of the parent have it, tell the parent's operator.",
    .reference = reference,
    .nature = Nature::advice,
};
constexpr Tag inconsistent_ds =
    explained("DS07_INCONSISTENT_DS", Level::error, dnssec::on_uneven_parent,
              "Some of the parent's servers answer the DS query with signed DS records, and others do not.");

struct Signedness {
    Servers signed_on;
    Servers unsigned_on;
};

Task<Signedness> examine_zone(Check& check) {
    const Query query = dnssec::apex_query(check, RrType::dnskey);
    Signedness found;
    dnssec::GroupedFindings failures;
    for (const auto& [server, reply] : co_await dnssec::ask_keys_of_working_servers(check)) {
        if (reply == nullptr) {
            failures.add(no_response, query, server);
        } else if (!reply->aa) {
            failures.add(not_authoritative, query, server);
        } else if (reply->rcode != Rcode::noerror) {
            failures.add(unexpected_rcode, query, server, {{"rcode", reply->rcode}});
        } else if (reply->answer.has(RrType::dnskey, check.zone()) &&
                   !signatures_in(reply->answer, RrType::dnskey, check.zone()).empty()) {
            found.signed_on.push_back(server);
        } else {
            found.unsigned_on.push_back(server);
        }
    }
    failures.report_servers(check);
    check.report_servers(signed_on_server, query, found.signed_on);
    check.report_servers(not_signed_on_server, query, found.unsigned_on);
    if (found.signed_on.empty() && found.unsigned_on.empty()) {
        // The specification asks for the tag, although no server has shown that it lacks keys.
        check.report(not_signed, query, {lowered_to(Level::info)});
    } else if (found.signed_on.empty()) {
        check.report(not_signed, query);
    } else {
        check.report(found.unsigned_on.empty() ? is_signed : inconsistent_signed, query);
    }
    co_return found;
}

Task<> run(Check& check) {
    const Signedness zone = co_await examine_zone(check);
    if (zone.signed_on.empty()) co_return;

    const Query query = dnssec::apex_query(check, RrType::ds);
    const auto& parent = co_await dnssec::ask_ds(check);
    const bool given = !check.options().given_ds.empty();
    Servers with_ds;
    Servers without_ds = parent.without_ds;
    for (const auto& set : parent.with_ds) {
        (given || !set.signatures.empty() ? with_ds : without_ds).push_back(set.server);
    }

    check.report_servers(no_ds_on_server, query, without_ds);
    check.report_servers(ds_on_server, query, with_ds);
    if (!with_ds.empty() && !without_ds.empty()) {
        check.report(inconsistent_ds, query, {parent_lag("DS")});
    } else if (zone.unsigned_on.empty()) {
        if (!with_ds.empty()) check.report(ds_for_signed_zone, query);
        if (!without_ds.empty()) check.report(no_ds_for_signed_zone, query);
    }
}

}  // namespace

const TestCase testcase{
    .id = "DNSSEC07",
    .title = "The zone is signed and its parent has a DS record",
    .run = run,
    .tags = {&is_signed, &signed_on_server, &not_signed, &not_signed_on_server, &inconsistent_signed, &no_response,
             &not_authoritative, &unexpected_rcode, &ds_for_signed_zone, &ds_on_server, &no_ds_for_signed_zone,
             &no_ds_on_server, &inconsistent_ds},
    .symptom = Symptom::bogus,
};

}  // namespace zonewarden::dnssec07
