// RSA keys must have a size that their algorithm allows, and should have at least 2048 bits.
#include "engine/testcases/dnssec/evidence.hpp"
#include "engine/testcases/dnssec/explanations.hpp"
#include "engine/testcases/dnssec/grouped_findings.hpp"
#include "engine/testcases/dnssec/registry.hpp"

namespace zonewarden::dnssec14 {
namespace {

using namespace dnssec;

constexpr std::size_t recommended_bits = 2048;
constexpr std::size_t most_bits = 4096;
constexpr std::string_view identity = "keytag algo_num";
constexpr std::string_view roll_over = "Roll over to an RSA key of 2048 bits, or to algorithm 13, ECDSA P-256.";

constexpr Explanation on_weak{"Whoever factors a short RSA key can forge the zone's answers.", roll_over,
                              "NIST SP 800-57 Part 1, section 5.6"};
constexpr Explanation on_out_of_range{"Resolvers may refuse a key of this size, and with it the zone.", roll_over,
                                      "RFC 3110, section 2; RFC 5702, section 2"};

constexpr Tag no_response{
    .name = "NO_RESPONSE",
    .level = Level::debug,
    .message = "The DNSKEY query got no reply from {servers}.",
};
constexpr Tag sizes_ok{
    .name = "KEY_SIZE_OK",
    .level = Level::info,
    .message = "No key in the DNSKEY set is too small or too large.",
};
constexpr Tag no_keys = explained("NO_RESPONSE_DNSKEY", Level::error, on_server_without_keys,
                                  "The reply from {servers} to the DNSKEY query has no keys.");
constexpr Tag too_small = explained(
    "DNSKEY_TOO_SMALL_FOR_ALGO", Level::error, on_out_of_range,
    "Key {keytag} in the DNSKEY set from {servers} has {keysize} bits; {algo_mnemo} needs at least {limit}.", identity);
constexpr Tag smaller_than_recommended = as_advice(explained(
    "DNSKEY_SMALLER_THAN_REC", Level::warning, on_weak,
    "Key {keytag} in the DNSKEY set from {servers} has {keysize} bits; an RSA key should have {limit}.", identity));
constexpr Tag too_large = explained(
    "DNSKEY_TOO_LARGE_FOR_ALGO", Level::error, on_out_of_range,
    "Key {keytag} in the DNSKEY set from {servers} has {keysize} bits; {algo_mnemo} allows at most {limit}.", identity);

// Nothing for an algorithm whose size is not judged.
std::optional<std::size_t> fewest_bits(std::uint8_t algorithm) {
    switch (algorithm) {
        case 5:
        case 7:
        case 8: return 512;
        case 10: return 1024;
        default: return std::nullopt;
    }
}

// In whole octets, since some generators make a "2048-bit" modulus of 2047 bits. A key without a modulus has none.
std::size_t size_in_bits(const Dnskey& key) {
    const auto rsa = rsa_key(key);
    return rsa ? rsa->modulus.size() * 8 : 0;
}

void measure(GroupedFindings& faults, const Query& query, const Server& server, const Dnskey& key) {
    const auto fewest = fewest_bits(key.algorithm);
    if (!fewest) return;
    const std::size_t bits = size_in_bits(key);
    const auto add = [&](const Tag& tag, std::size_t limit) {
        Arguments arguments = algorithm_arguments(key.keytag(), key.algorithm);
        arguments.insert(arguments.end(), {{"keysize", bits}, {"limit", limit}});
        faults.add(tag, query, server, std::move(arguments));
    };
    if (bits < *fewest) {
        add(too_small, *fewest);
    } else if (bits < recommended_bits) {
        add(smaller_than_recommended, recommended_bits);
    } else if (bits > most_bits) {
        add(too_large, most_bits);
    }
}

Task<> run(Check& check) {
    if (!co_await applies(check)) co_return;
    const Query query = apex_query(check, RrType::dnskey);
    GroupedFindings faults;
    Servers silent;
    Servers without_keys;
    bool any_keys = false;
    for (const auto& [server, reply] : co_await check.ask_all(query)) {
        if (reply == nullptr) {
            silent.push_back(server);
            continue;
        }
        if (!reply->is_authoritative()) continue;
        const auto keys = reply->answer.get<Dnskey>(check.zone());
        if (keys.empty()) without_keys.push_back(server);
        any_keys |= !keys.empty();
        for (const Dnskey& key : keys) measure(faults, query, server, key);
    }
    check.report_servers(no_response, query, silent);
    if (!any_keys) co_return;
    check.report_servers(no_keys, query, without_keys);
    faults.report_servers(check);
    if (faults.empty() && without_keys.empty()) check.report(sizes_ok, query);
}

}  // namespace

extern const TestCase testcase{
    .id = "DNSSEC14",
    .title = "RSA keys have a proper size",
    .run = run,
    .tags = {&no_response, &sizes_ok, &no_keys, &too_small, &smaller_than_recommended, &too_large},
};

}  // namespace zonewarden::dnssec14
