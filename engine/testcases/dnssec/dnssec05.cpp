// The zone's keys must use algorithms that are fit for signing zones (RFC 8624, section 3.1).
#include "engine/testcases/dnssec/evidence.hpp"
#include "engine/testcases/dnssec/explanations.hpp"
#include "engine/testcases/dnssec/grouped_findings.hpp"
#include "engine/testcases/dnssec/registry.hpp"

namespace zonewarden::dnssec05 {
namespace {

using namespace dnssec;

constexpr std::string_view identity = "keytag algo_num";
constexpr std::string_view roll_over =
    "Roll over to algorithm 13, ECDSA P-256, in the steps of RFC 6781, section 4.1.4.";
constexpr std::string_view reference = "RFC 9904; RFC 9905, section 2";

constexpr Explanation on_deprecated{
    "The algorithm is no longer safe, and resolvers that have dropped it treat the zone as unsigned. For RSA/SHA-1, "
    "they are now required to.",
    roll_over, reference};
constexpr Explanation on_rare{"The algorithm is little used and has no advantage over the common ones.", roll_over,
                              reference};
constexpr Explanation on_unusable{"Resolvers cannot check signatures by this key, so it protects nothing.",
                                  "Remove the key. If it signs the zone, first roll over to algorithm 13, ECDSA P-256.",
                                  reference};
constexpr Explanation on_silence{
    "A validating resolver needs the DNSKEY set before it accepts any answer from a signed zone.",
    "Check that the servers are up, and that EDNS and large replies pass their firewalls.", "RFC 4035, section 3"};

constexpr Tag algorithm_ok{
    .name = "DS05_ALGO_OK",
    .level = Level::info,
    .message = "Key {keytag} in the DNSKEY set from {servers} has algorithm {algo_num}, {algo_descr}.",
    .identity = identity,
};
constexpr Tag not_recommended = as_advice(explained(
    "DS05_ALGO_NOT_RECOMMENDED", Level::warning, on_rare,
    "Key {keytag} in the DNSKEY set from {servers} has the discouraged algorithm {algo_num}, {algo_descr}.", identity));
constexpr Tag deprecated = explained(
    "DS05_ALGO_DEPRECATED", Level::error, on_deprecated,
    "Key {keytag} in the DNSKEY set from {servers} has the deprecated algorithm {algo_num}, {algo_descr}.", identity);
constexpr Tag not_for_zones = explained(
    "DS05_ALGO_NOT_ZONE_SIGN", Level::error, on_unusable,
    "Key {keytag} in the DNSKEY set from {servers} has algorithm {algo_num}, {algo_descr}, which cannot sign zones.",
    identity);
constexpr Tag private_use =
    explained("DS05_ALGO_PRIVATE", Level::error, on_unusable,
              "Key {keytag} in the DNSKEY set from {servers} has the private algorithm {algo_num}.", identity);
constexpr Tag reserved =
    explained("DS05_ALGO_RESERVED", Level::error, on_unusable,
              "Key {keytag} in the DNSKEY set from {servers} has the reserved algorithm {algo_num}.", identity);
constexpr Tag unassigned =
    explained("DS05_ALGO_UNASSIGNED", Level::error, on_unusable,
              "Key {keytag} in the DNSKEY set from {servers} has the unassigned algorithm {algo_num}.", identity);
constexpr Tag no_response = explained("DS05_NO_RESPONSE", Level::warning, on_silence,
                                      "The DNSKEY query got no usable reply from any of the servers: {servers}.");
constexpr Tag zone_without_keys =
    as_advice(explained("DS05_ZONE_NO_DNSSEC", Level::notice, on_zone_without_keys,
                        "The DNSKEY query got no keys from {servers}, so there are no algorithms to examine."));
constexpr Tag server_without_keys =
    explained("DS05_SERVER_NO_DNSSEC", Level::error, on_server_without_keys,
              "The DNSKEY query got no keys from {servers}, but did from other servers.");

const Tag& tag_for(RegistryStatus status) {
    switch (status) {
        case RegistryStatus::ok: return algorithm_ok;
        case RegistryStatus::not_recommended: return not_recommended;
        case RegistryStatus::deprecated: return deprecated;
        case RegistryStatus::other_purpose: return not_for_zones;
        case RegistryStatus::private_use: return private_use;
        case RegistryStatus::reserved: return reserved;
        default: return unassigned;
    }
}

Task<> run(Check& check) {
    if (!co_await applies(check)) co_return;
    const Query query = apex_query(check, RrType::dnskey);
    const KeyAnswers& zone = co_await ask_keys(check);

    GroupedFindings findings;
    for (const KeySet& set : zone.with_keys) {
        for (const Dnskey& key : set.keys) {
            const RegistryEntry algorithm = algorithm_entry(key.algorithm);
            Arguments arguments = algorithm_arguments(key.keytag(), key.algorithm);
            arguments.push_back({"algo_descr", algorithm.description});
            findings.add(tag_for(algorithm.status), query, set.server, std::move(arguments));
        }
    }
    findings.report_servers(check);

    if (zone.with_keys.empty() && zone.without_keys.empty()) check.report_servers(no_response, query, zone.unusable);
    check.report_servers(zone.with_keys.empty() ? zone_without_keys : server_without_keys, query, zone.without_keys);
}

}  // namespace

extern const TestCase testcase{
    .id = "DNSSEC05",
    .title = "Keys use a recommended algorithm",
    .run = run,
    .tags = {&algorithm_ok, &not_recommended, &deprecated, &not_for_zones, &private_use, &reserved, &unassigned,
             &no_response, &zone_without_keys, &server_without_keys},
};

}  // namespace zonewarden::dnssec05
