// A zone whose parent has a DS record for it must be signed (RFC 4035, section 5.2).
#include "engine/report/parent_lag.hpp"
#include "engine/testcases/dnssec/evidence.hpp"
#include "engine/testcases/dnssec/explanations.hpp"

namespace zonewarden::dnssec11 {
namespace {

using namespace dnssec;

constexpr std::string_view reference = "RFC 4035, section 5.2";

constexpr Explanation on_unknown_ds{
    "Validating resolvers cannot resolve the zone until they learn whether it has a DS record.",
    "Tell the operator of the parent zone.", reference};
constexpr Explanation on_unknown_keys{
    "Validating resolvers reject a zone that has a DS record if they cannot get its keys.",
    "Let EDNS queries, large UDP replies and TCP through to the servers, and read their logs.", reference};
constexpr Explanation on_unsigned_zone{
    "The DS record promises signatures, so validating resolvers reject the whole zone.",
    "Sign the zone with the key that the DS record names, or have the registrar remove the DS record. This often "
    "follows a move to another DNS provider.",
    reference};

constexpr Tag undetermined_ds = explained("DS11_UNDETERMINED_DS", Level::error, on_unknown_ds,
                                          "None of the parent's servers gave a usable reply to the DS query.");
constexpr Tag inconsistent_ds = explained("DS11_INCONSISTENT_DS", Level::warning, on_uneven_parent,
                                          "The parent's servers disagree on whether the zone has a DS record.");
constexpr Tag parent_without_ds = explained("DS11_PARENT_WITHOUT_DS", Level::notice, on_uneven_parent,
                                            "The DS query got no record from the parent's {addresses}.");
constexpr Tag parent_with_ds =
    explained("DS11_PARENT_WITH_DS", Level::notice, on_uneven_parent,
              "The DS query got records from the parent's {addresses}, but not from all of its servers.");
constexpr Tag undetermined_keys =
    explained("DS11_UNDETERMINED_SIGNED_ZONE", Level::error, on_unknown_keys,
              "The zone has a DS record, but none of its servers gave a usable reply to the DNSKEY query.");
constexpr Tag unsigned_zone =
    explained("DS11_DS_BUT_UNSIGNED_ZONE", Level::error, on_unsigned_zone,
              "The zone has a DS record, but the DNSKEY query got no keys from any of its servers.");
constexpr Tag inconsistent_keys =
    explained("DS11_INCONSISTENT_SIGNED_ZONE", Level::error, on_server_without_keys,
              "The zone has a DS record, but only some of its servers answer the DNSKEY query with keys.");
constexpr Tag server_without_keys =
    explained("DS11_NS_WITH_UNSIGNED_ZONE", Level::warning, on_server_without_keys,
              "The DNSKEY query got no keys from {addresses}, although the zone has a DS record.");
constexpr Tag server_with_keys =
    explained("DS11_NS_WITH_SIGNED_ZONE", Level::notice, on_server_without_keys,
              "The DNSKEY query got keys from {addresses}, but not from all of the zone's servers.");

struct Presence {
    Presence(const std::vector<Answer>& answers, const Query& query) {
        for (const auto& [server, reply] : answers) {
            if (reply == nullptr || !reply->is_authoritative()) continue;
            (reply->answer.has(query.type, query.name) ? with : without).push_back(server);
        }
        undetermined = !answers.empty() && with.empty() && without.empty();
    }

    Servers with;
    Servers without;
    bool undetermined = false;
};

Task<bool> has_ds(Check& check) {
    if (!check.options().given_ds.empty()) co_return true;
    const Query query = apex_query(check, RrType::ds);
    const Presence ds(co_await check.ask_each(co_await check.parent_servers(), query), query);
    if (ds.undetermined) check.report(undetermined_ds, query);
    if (!ds.with.empty() && !ds.without.empty()) {
        check.report(inconsistent_ds, query, {parent_lag("DS")});
        check.report_addresses(parent_without_ds, query, ds.without, {parent_lag("DS")});
        check.report_addresses(parent_with_ds, query, ds.with, {parent_lag("DS")});
    }
    co_return !ds.with.empty();
}

Task<> run(Check& check) {
    if (!co_await has_ds(check)) co_return;
    const Query query = apex_query(check, RrType::dnskey);
    const Presence keys(co_await ask_keys_of_working_servers(check), query);
    if (keys.undetermined) check.report(undetermined_keys, query);
    if (keys.without.empty()) co_return;
    if (keys.with.empty()) {
        check.report(unsigned_zone, query);
    } else {
        check.report(inconsistent_keys, query);
        check.report_addresses(server_without_keys, query, keys.without);
        check.report_addresses(server_with_keys, query, keys.with);
    }
}

}  // namespace

extern const TestCase testcase{
    .id = "DNSSEC11",
    .title = "A zone with a DS record is signed",
    .run = run,
    .tags = {&undetermined_ds, &inconsistent_ds, &parent_without_ds, &parent_with_ds, &undetermined_keys,
             &unsigned_zone, &inconsistent_keys, &server_without_keys, &server_with_keys},
    .symptom = Symptom::bogus,
};

}  // namespace zonewarden::dnssec11
