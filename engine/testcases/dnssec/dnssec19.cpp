// The zone must not use a key whose private key has leaked or can be computed from the public key.
#include <array>

#include "engine/testcases/dnssec/evidence.hpp"
#include "engine/testcases/dnssec/registry.hpp"
#include "engine/testcases/dnssec/weak_rsa.hpp"

namespace zonewarden::dnssec19 {
namespace {

// A zone in the middle of a change of provider and of algorithm has about eight.
constexpr std::size_t max_examined_keys = 24;

constexpr std::string_view identity = "keytag algo_num";
constexpr std::string_view forgeable = "Anyone can compute the private key, and then forge signatures for the zone.";
constexpr std::string_view roll =
    "Make a new key with up-to-date software and roll over to it now. For a KSK, replace the DS record too.";
constexpr std::string_view reference = "RFC 6781, section 4.2";

constexpr Tag blocklisted{
    .name = "DS19_BADKEY_BLOCKLIST",
    .level = Level::error,
    .message =
        "DNSKEY {keytag} ({algo_descr}) from {servers} is on the blocklist of compromised keys ({blocklist_name}).",
    .identity = identity,
    .why = "The private key is public knowledge, so anyone can forge signatures for the zone.",
    .remedy = roll,
    .reference = reference,
};
constexpr Tag fermat{
    .name = "DS19_BADKEY_FERMAT",
    .level = Level::error,
    .message = "DNSKEY {keytag} ({algo_descr}) from {servers} is made of primes so close that it factors at once.",
    .identity = identity,
    .why = forgeable,
    .remedy = roll,
    .reference = "RFC 6781, section 4.2; CVE-2022-26320",
};
constexpr Tag pattern{
    .name = "DS19_BADKEY_PATTERN",
    .level = Level::error,
    .message = "DNSKEY {keytag} ({algo_descr}) from {servers} has 16 equal bytes in a row in its modulus.",
    .identity = identity,
    .why = "That does not happen by chance: the key is damaged, or its generator was not random.",
    .remedy = roll,
    .reference = "RFC 6781, section 3.4.4",
};
constexpr Tag roca{
    .name = "DS19_BADKEY_ROCA",
    .level = Level::error,
    .message = "DNSKEY {keytag} ({algo_descr}) from {servers} bears the fingerprint of the ROCA flaw.",
    .identity = identity,
    .why = "Keys from the affected smart cards and TPMs can be factored at a modest cost.",
    .remedy = "Make a new key on another device, or after a firmware update, and roll over to it now.",
    .reference = "RFC 6781, section 4.2; CVE-2017-15361",
};
constexpr Tag rsa_invalid{
    .name = "DS19_BADKEY_RSA_INVALID",
    .level = Level::error,
    .message =
        "DNSKEY {keytag} ({algo_descr}) from {servers} has an exponent below 3 or not below its modulus ({subtest}).",
    .identity = identity,
    .why = "This is no valid RSA key. With an exponent of 1, anyone can make its signatures.",
    .remedy = roll,
    .reference = "RFC 8017, section 3.1",
};
constexpr Tag small_factors{
    .name = "DS19_BADKEY_SMALL_FACTORS",
    .level = Level::error,
    .message = "DNSKEY {keytag} ({algo_descr}) from {servers} has a modulus with a prime factor of at most 65537.",
    .identity = identity,
    .why = "The key was damaged when it was copied, or it is far easier to factor than its size suggests.",
    .remedy = "Compare the record with the key file. If they agree, make a new key and roll over to it now.",
    .reference = "RFC 8017, section 3.1",
};
constexpr Tag small_d{
    .name = "DS19_BADKEY_SMALL_D",
    .level = Level::error,
    .message = "DNSKEY {keytag} ({algo_descr}) from {servers} has a private exponent small enough for Wiener's attack.",
    .identity = identity,
    .why = forgeable,
    .remedy = roll,
    .reference = reference,
};
constexpr Tag key_ok{
    .name = "DS19_KEY_OK",
    .level = Level::info,
    .message = "DNSKEY {keytag} ({algo_descr}) from {servers} shows no known weakness.",
    .identity = identity,
};
constexpr Tag no_blocklist{
    .name = "DS19_BLOCKLIST_NOT_FOUND",
    .level = Level::info,
    .message = "No blocklist is configured, so the keys were not compared with those known to be compromised.",
    .why = "This is no fault of the zone. The arithmetic checks ran, but they cannot see that a key has leaked.",
    .remedy = "If you want this check, get blocklist.dat from the badkeys project and set `key_blocklist` to it.",
    .reference = reference,
    .nature = Nature::monitors_problem,
};
constexpr Tag no_dnskey{
    .name = "DS19_NO_DNSKEY",
    .level = Level::info,
    .message = "The DNSKEY query got no keys to examine from {servers}.",
};
constexpr Tag no_response{
    .name = "DS19_NO_RESPONSE",
    .level = Level::warning,
    .message = "The DNSKEY query got no authoritative answer from any server ({servers}).",
    .why = "The keys cannot be examined, and validating resolvers cannot get them either.",
    .remedy = "See what Connectivity01, Connectivity05 and Nameserver02 say about these servers.",
    .reference = "RFC 4035, section 3.1",
};

struct FlawTag {
    dnssec::RsaFlaw flaw;
    const Tag* tag;
    std::string_view subtest;
};

constexpr std::array<FlawTag, 7> flaw_tags{{
    {dnssec::RsaFlaw::close_primes, &fermat},
    {dnssec::RsaFlaw::repeated_octets, &pattern},
    {dnssec::RsaFlaw::roca, &roca},
    {dnssec::RsaFlaw::exponent_too_small, &rsa_invalid, "invalid_e"},
    {dnssec::RsaFlaw::exponent_too_large, &rsa_invalid, "e_too_large"},
    {dnssec::RsaFlaw::small_factor, &small_factors},
    {dnssec::RsaFlaw::small_private_exponent, &small_d},
}};

// The number by which a blocklist knows a key. Nothing for a malformed key or an unknown algorithm.
std::optional<BytesView> identifying_number(const Dnskey& key) {
    const BytesView data = key.key;
    const auto part = [&](std::size_t size, std::size_t offset, std::size_t count) {
        return data.size() == size ? std::optional(data.substr(offset, count)) : std::nullopt;
    };
    switch (key.algorithm) {
        case 3:
        case 6: {  // DSA's T, Q, P, G and Y (RFC 2536, section 2): Y
            const std::size_t field = 64 + (8 * std::size_t{WireReader(data).u8()});
            return part(21 + (3 * field), 21 + (2 * field), field);
        }
        case 13: return part(64, 0, 32);  // ECDSA: the X coordinate
        case 14: return part(96, 0, 48);
        case 15: return part(32, 0, 32);  // EdDSA: all of it
        case 16: return part(57, 0, 57);
        default: break;
    }
    const auto rsa = dnssec::rsa_key(key);
    return rsa ? std::optional(rsa->modulus) : std::nullopt;
}

// The list is sorted. An entry is the start of the SHA-256 of a number, and one octet for the source of the leak.
std::optional<unsigned> source_in(BytesView blocklist, BytesView number) {
    constexpr std::size_t hash_size = 15;
    constexpr std::size_t entry_size = hash_size + 1;
    while (number.starts_with('\0')) number.remove_prefix(1);
    const Bytes hash = sha256(number).substr(0, hash_size);

    std::size_t low = 0;
    std::size_t high = blocklist.size() / entry_size;
    while (low < high) {
        const std::size_t middle = low + ((high - low) / 2);
        const BytesView entry = blocklist.substr(middle * entry_size, entry_size);
        if (entry.starts_with(hash)) return static_cast<std::uint8_t>(entry.back());
        if (entry < hash) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return std::nullopt;
}

void examine(Check& check, const Query& query, const Dnskey& key, const Servers& servers) {
    const auto number = identifying_number(key);
    const auto rsa = dnssec::rsa_key(key);
    if (!number || (rsa && rsa->bits() > dnssec::max_examined_rsa_bits)) return;

    const auto report = [&](const Tag& tag, Arguments arguments = {}) {
        arguments.insert(arguments.begin(), {{"keytag", key.keytag()},
                                             {"algo_num", key.algorithm},
                                             {"algo_descr", dnssec::algorithm_entry(key.algorithm).description}});
        check.report_servers(tag, query, servers, std::move(arguments));
    };

    const auto& blocklist = check.settings().key_blocklist;
    const auto source = blocklist ? source_in(*blocklist, *number) : std::nullopt;
    if (source) report(blocklisted, {{"blocklist_name", "source " + std::to_string(*source)}});

    const std::uint32_t flaws = rsa ? check.memoised(key.key, [&] { return dnssec::rsa_flaws(*rsa); }) : 0;
    for (const auto& [flaw, tag, subtest] : flaw_tags) {
        if ((flaws & dnssec::bit_of(flaw)) == 0) continue;
        report(*tag, subtest.empty() ? Arguments() : Arguments{{"subtest", subtest}});
    }
    if (!source && flaws == 0) report(key_ok);
}

Task<> run(Check& check) {
    if (!co_await dnssec::applies(check)) co_return;

    const Query query = dnssec::apex_query(check, RrType::dnskey);
    const auto& answers = co_await dnssec::ask_keys(check);
    if (answers.with_keys.empty()) {
        check.report_servers(no_dnskey, query, answers.without_keys);
        if (answers.without_keys.empty()) check.report_servers(no_response, query, answers.unusable);
        co_return;
    }

    std::map<Dnskey, Servers> published;
    for (const auto& set : answers.with_keys) {
        for (const Dnskey& key : set.keys) {
            if (published.size() < max_examined_keys || published.contains(key)) published[key].push_back(set.server);
        }
    }
    if (!check.settings().key_blocklist) check.report(no_blocklist);
    for (const auto& [key, servers] : published) examine(check, query, key, servers);
}

}  // namespace

extern const TestCase testcase{
    .id = "DNSSEC19",
    .title = "No key is known to be weak or compromised",
    .run = run,
    .tags = {&blocklisted, &fermat, &pattern, &roca, &rsa_invalid, &small_factors, &small_d, &key_ok, &no_blocklist,
             &no_dnskey, &no_response},
};

}  // namespace zonewarden::dnssec19
