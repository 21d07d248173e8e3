// A zone that uses NSEC3 should use the parameters of RFC 9276, on every server.
#include <libpsl.h>

#include "engine/testcases/dnssec/evidence.hpp"
#include "engine/testcases/dnssec/explanations.hpp"
#include "engine/testcases/dnssec/grouped_findings.hpp"

namespace zonewarden::dnssec03 {
namespace {

using namespace dnssec;

constexpr std::uint8_t sha1 = 1;
constexpr unsigned opt_out_bit = 7;  // counted from the left, as in the registry
constexpr std::string_view reference = "RFC 9276, section 3.1";

constexpr Explanation on_disagreement{
    "Unless the zone has several signers, its servers have different versions of it.",
    "Nothing, if two providers sign the zone or its parameters are changing. Otherwise fix the zone transfers.",
    "RFC 5155, section 7.1; RFC 8901, section 5", Nature::transient};
constexpr Explanation on_unknown_value{
    "Resolvers ignore an NSEC3 record with an unknown hash algorithm or flag, and so reject negative answers.",
    "Sign the zone with hash algorithm 1 and flags 0.", "RFC 5155, sections 8.1 and 8.2"};
constexpr Explanation on_iterations{
    "Further iterations protect nothing and cost CPU time. Resolvers may treat the zone as unsigned, or reject it.",
    "Set the signer's NSEC3 iterations to 0.", reference};
constexpr Explanation on_salt{"A salt protects nothing, since the zone's name is part of every hash already.",
                              "Set the signer's NSEC3 salt length to 0.", reference};
constexpr Explanation on_opt_out{
    "With opt-out, the zone cannot prove that a name does not exist, so names can be forged.",
    "Turn opt-out off, unless the zone has a great many unsigned delegations.", reference};

constexpr Tag zone_without_keys =
    as_advice(explained("DS03_NO_DNSSEC_SUPPORT", Level::notice, on_zone_without_keys,
                        "The DNSKEY query got no keys from {servers}, so there is no NSEC3 to examine."));
constexpr Tag server_without_keys = explained(
    "DS03_SERVER_NO_DNSSEC_SUPPORT", Level::error, on_server_without_keys,
    "The DNSKEY query got no keys from {servers}, so their NSEC3 records were not examined. Other servers have keys.");
constexpr Tag no_response = explained("DS03_NO_RESPONSE_NSEC_QUERY", Level::error, on_failed_denial,
                                      "The NSEC query got no reply from {servers}.");
constexpr Tag error_response =
    explained("DS03_ERROR_RESPONSE_NSEC_QUERY", Level::error, on_failed_denial,
              "The NSEC query got an error, or a reply without the AA flag, from {servers}.");
constexpr Tag server_without_nsec3 =
    explained("DS03_SERVER_NO_NSEC3", Level::error, on_disagreement,
              "The NSEC query got no NSEC3 record from {servers}, but did from other servers.");
constexpr Tag several = explained("DS03_ERR_MULT_NSEC3", Level::error, on_several_denials,
                                  "The NSEC query got more than one NSEC3 record from {servers}.");
constexpr Tag illegal_hash =
    explained("DS03_ILLEGAL_HASH_ALGO", Level::error, on_unknown_value,
              "The NSEC3 record from {servers} has the undefined hash algorithm {algo_num}.", "algo_num");
constexpr Tag unassigned_flag =
    explained("DS03_UNASSIGNED_FLAG_USED", Level::error, on_unknown_value,
              "The NSEC3 record from {servers} has the unassigned flag bit {bit} set.", "bit");
constexpr Tag illegal_iterations =
    explained("DS03_ILLEGAL_ITERATION_VALUE", Level::warning, on_iterations,
              "The NSEC3 record from {servers} has an iteration count of {iterations} instead of 0.", "iterations");
constexpr Tag illegal_salt = as_advice(
    explained("DS03_ILLEGAL_SALT_LENGTH", Level::warning, on_salt,
              "The NSEC3 record from {servers} has a salt of length {salt_length} instead of none.", "salt_length"));
constexpr Tag opt_out =
    as_advice(explained("DS03_NSEC3_OPT_OUT_ENABLED_NON_TLD", Level::notice, on_opt_out,
                        "The NSEC3 record from {servers} has the opt-out flag, which is meant for registries."));
constexpr Tag hashes_differ = explained("DS03_INCONSISTENT_HASH_ALGO", Level::error, on_disagreement,
                                        "The servers' NSEC3 records differ in their hash algorithm.");
constexpr Tag flags_differ = explained("DS03_INCONSISTENT_NSEC3_FLAGS", Level::error, on_disagreement,
                                       "The servers' NSEC3 records differ in their flags.");
constexpr Tag iterations_differ = explained("DS03_INCONSISTENT_ITERATION", Level::error, on_disagreement,
                                            "The servers' NSEC3 records differ in their iteration count.");
constexpr Tag salts_differ = explained("DS03_INCONSISTENT_SALT_LENGTH", Level::error, on_disagreement,
                                       "The servers' NSEC3 records differ in the length of their salt.");

constexpr Tag no_nsec3{"DS03_NO_NSEC3", Level::info, "The NSEC query shows no NSEC3 in use on {servers}."};
constexpr Tag legal_hash{"DS03_LEGAL_HASH_ALGO", Level::info,
                         "The NSEC3 record from {servers} uses SHA-1, as it must."};
constexpr Tag legal_iterations{"DS03_LEGAL_ITERATION_VALUE", Level::info,
                               "The NSEC3 record from {servers} has an iteration count of 0."};
constexpr Tag legal_salt{"DS03_LEGAL_EMPTY_SALT", Level::info, "The NSEC3 record from {servers} has no salt."};
constexpr Tag no_opt_out{"DS03_NSEC3_OPT_OUT_DISABLED", Level::info,
                         "The NSEC3 record from {servers} does not have the opt-out flag."};
constexpr Tag registry_opt_out{"DS03_NSEC3_OPT_OUT_ENABLED_TLD", Level::info,
                               "The NSEC3 record from {servers} has the opt-out flag, as is usual for a registry."};

// The root, a top-level domain, or a name on the Public Suffix List that is built into libpsl.
bool is_registry(const Name& zone) {
    return zone.label_count() <= 1 ||
           (psl_builtin() != nullptr && psl_is_public_suffix(psl_builtin(), zone.text().c_str()) != 0);
}

void judge(GroupedFindings& findings, const Query& query, const Server& server, const Nsec3Param& parameters) {
    const auto expect = [&](std::size_t value, std::size_t wanted, const Tag& good, const Tag& bad) {
        if (value == wanted) {
            findings.add(good, query, server);
        } else {
            findings.add(bad, query, server, {{bad.identity, value}});
        }
    };
    expect(parameters.hash_algorithm, sha1, legal_hash, illegal_hash);
    expect(parameters.iterations, 0, legal_iterations, illegal_iterations);
    expect(parameters.salt.size(), 0, legal_salt, illegal_salt);

    for (unsigned bit = 0; bit < opt_out_bit; ++bit) {
        if ((parameters.flags & (0x80U >> bit)) != 0) findings.add(unassigned_flag, query, server, {{"bit", bit}});
    }
    if (parameters.opt_out()) {
        findings.add(is_registry(query.name) ? registry_opt_out : opt_out, query, server);
    } else {
        findings.add(no_opt_out, query, server);
    }
}

void compare(Check& check, const Query& query, const std::vector<Nsec3Param>& seen) {
    const auto expect_same = [&](const Tag& tag, const Arguments& arguments, auto field) {
        const auto differs = [&](const Nsec3Param& other) { return field(other) != field(seen.front()); };
        if (std::any_of(seen.begin(), seen.end(), differs)) check.report(tag, query, arguments);
    };
    // A proof comes from one server, so signers may choose different parameters (RFC 8901, section 5).
    const Arguments harmless{lowered_to(Level::notice)};
    expect_same(hashes_differ, {}, [](const Nsec3Param& each) { return each.hash_algorithm; });
    expect_same(flags_differ, harmless, [](const Nsec3Param& each) { return each.flags; });
    expect_same(iterations_differ, harmless, [](const Nsec3Param& each) { return each.iterations; });
    expect_same(salts_differ, harmless, [](const Nsec3Param& each) { return each.salt.size(); });
}

Task<> run(Check& check) {
    if (!co_await applies(check)) co_return;
    const KeyAnswers& zone = co_await ask_keys(check);
    check.report_servers(zone.with_keys.empty() ? zone_without_keys : server_without_keys,
                         apex_query(check, RrType::dnskey), zone.without_keys);

    const Query query = apex_query(check, RrType::nsec);
    GroupedFindings findings;
    Servers without_nsec3;
    bool others_use_nsec = true;
    std::vector<Nsec3Param> seen;
    for (const auto& [server, reply] : co_await check.ask_each(servers_of(zone.with_keys), query)) {
        if (reply == nullptr || !reply->is_authoritative()) {
            findings.add(reply == nullptr ? no_response : error_response, query, server);
            continue;
        }
        const auto records = distinct(reply->authority, RrType::nsec3).get<Nsec3>();
        if (records.empty()) {
            without_nsec3.push_back(server);
            others_use_nsec =
                others_use_nsec && (reply->answer.has(RrType::nsec) || reply->authority.has(RrType::nsec));
            continue;
        }
        if (records.size() > 1) findings.add(several, query, server);
        seen.push_back(records.front().parameters);
        judge(findings, query, server, seen.back());
    }

    if (seen.empty()) {
        check.report_servers(no_nsec3, query, without_nsec3);
    } else {
        check.report_servers(server_without_nsec3, query, without_nsec3,
                             others_use_nsec ? Arguments{lowered_to(Level::notice)} : Arguments());
    }
    compare(check, query, seen);
    findings.report_servers(check);
}

}  // namespace

extern const TestCase testcase{
    .id = "DNSSEC03",
    .title = "NSEC3 parameters follow current practice",
    .run = run,
    .tags = {&zone_without_keys, &server_without_keys, &no_response,      &error_response,     &server_without_nsec3,
             &several,           &illegal_hash,        &unassigned_flag,  &illegal_iterations, &illegal_salt,
             &opt_out,           &hashes_differ,       &flags_differ,     &iterations_differ,  &salts_differ,
             &no_nsec3,          &legal_hash,          &legal_iterations, &legal_salt,         &no_opt_out,
             &registry_opt_out},
};

}  // namespace zonewarden::dnssec03
