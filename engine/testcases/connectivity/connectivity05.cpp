// Whether the DNSKEY answer, a signed zone's largest, gets through over UDP (RFC 9715).
#include "engine/check/check.hpp"

namespace zonewarden::connectivity05 {
namespace {

constexpr std::size_t usual_payload = 1232;  // that of Query::with_dnssec()
constexpr std::size_t max_payload = 4096;
constexpr std::size_t payload_step = 256;

constexpr std::string_view shrink =
    "Limit the server's UDP replies to 1232 bytes, so that it truncates instead, or let IP fragments through. A "
    "smaller DNSKEY set helps too. The loss may also be near this monitor.";

constexpr Tag fits{
    .name = "CN05_ANSWER_FITS_UDP",
    .level = Level::info,
    .message =
        "The {query_type} answer, of up to {size} bytes, arrives over UDP from {servers} at a payload of {payload}.",
};
constexpr Tag needs_tcp{
    .name = "CN05_ANSWER_NEEDS_TCP",
    .level = Level::notice,
    .message =
        "The {query_type} answer of {size} bytes from {servers} is truncated at a payload of {payload} and needs TCP.",
    .why = "Validating resolvers need a second exchange for the keys, and fail wherever TCP is blocked.",
    .remedy = "Remove keys that are no longer used, or move to an algorithm with small keys, such as 13.",
    .reference = "RFC 9715, section 3; RFC 7766, section 5",
    .nature = Nature::advice,
};
constexpr Tag delivered{
    .name = "CN05_LARGE_ANSWER_DELIVERED_UDP",
    .level = Level::info,
    .message = "The {query_type} answer of {size} bytes arrives over UDP from {servers} at a payload of {payload}.",
};
constexpr Tag capped{
    .name = "CN05_SERVER_CAPS_UDP_ANSWER",
    .level = Level::info,
    .message = "The {query_type} answer of {size} bytes from {servers} is truncated even at a payload of {payload}.",
};
constexpr Tag lost_when_large{
    .name = "CN05_LARGE_ANSWER_NO_UDP_ANSWER",
    .level = Level::warning,
    .message =
        "The {query_type} query got no reply from {servers} at a payload of {payload}, which its {size} bytes fit.",
    .why = "Resolvers that offer a large payload wait for a time-out before they get the zone's keys.",
    .remedy = shrink,
    .reference = "RFC 9715, section 3.1",
};
constexpr Tag lost_by_size{
    .name = "CN05_UDP_LOSS_SIZE_DEPENDENT",
    .level = Level::warning,
    .message =
        "The {query_type} query got no reply from {servers} at a payload of {payload}, although a truncated reply "
        "arrives and TCP brings all {size} bytes.",
    .why = "Most resolvers offer this payload. They wait for a time-out, and may fail to validate the zone.",
    .remedy = "Look for a firewall that drops DNS packets above 512 bytes, or a link with a small MTU.",
    .reference = "RFC 6891, section 6.2.6; RFC 8906, section 3.2.7",
};

struct Outcome {
    const Tag* tag;
    std::size_t size;
    std::size_t payload;
};

Query dnskey_query(const Name& zone, std::size_t payload) {
    const Edns edns{.payload = static_cast<std::uint16_t>(payload), .dnssec_ok = true};
    return Query(zone, RrType::dnskey).with_edns(edns).keeping_truncated();
}

bool is_complete(const Reply* reply) { return reply != nullptr && reply->rcode == Rcode::noerror && !reply->tc; }

// Size is only the cause of a time-out if both a small UDP reply and a TCP reply arrive.
Task<std::vector<Outcome>> explain_loss(Check& check, const Server& server, const Query& usual) {
    const Reply* small = co_await check.ask(server, dnskey_query(check.zone(), 512));
    if (small == nullptr || !small->tc) co_return {};
    const Reply* whole = co_await check.ask(server, usual.over(Protocol::tcp));
    if (!is_complete(whole)) co_return {};
    co_return {{&lost_by_size, whole->wire.size(), usual_payload}};
}

Task<std::vector<Outcome>> examine(Check& check, const Server& server, const Query& usual) {
    const Reply* reply = co_await check.ask(server, usual);
    if (reply == nullptr) co_return co_await explain_loss(check, server, usual);
    if (!is_complete(reply)) co_return {};

    const std::size_t size = reply->wire.size();
    if (reply->protocol == Protocol::udp) co_return {{&fits, size, usual_payload}};
    std::vector<Outcome> outcomes{{&needs_tcp, size, usual_payload}};
    if (size <= usual_payload || size > max_payload) co_return outcomes;

    const std::size_t payload = std::min(max_payload, (size / payload_step + 1) * payload_step);
    const Reply* large = co_await check.ask(server, dnskey_query(check.zone(), payload));
    if (large == nullptr) {
        outcomes.push_back({&lost_when_large, size, payload});
    } else if (large->tc) {
        outcomes.push_back({&capped, size, payload});
    } else if (large->rcode == Rcode::noerror) {
        outcomes.push_back({&delivered, large->wire.size(), payload});
    }
    co_return outcomes;
}

Task<> run(Check& check) {
    const auto usual = Query(check.zone(), RrType::dnskey).with_dnssec();
    const Servers servers = check.askable((co_await check.all_ns()).servers, RrType::dnskey);
    const auto outcomes =
        co_await when_all(servers, [&](const Server& server) { return examine(check, server, usual); });

    // One finding a tag, with the largest size: sizes change with every key, and must not tell findings apart.
    for (const Tag* tag : {&fits, &needs_tcp, &delivered, &capped, &lost_when_large, &lost_by_size}) {
        Servers affected;
        Outcome largest{tag, 0, 0};
        for (std::size_t index = 0; index < servers.size(); ++index) {
            for (const Outcome& outcome : outcomes[index]) {
                if (outcome.tag != tag) continue;
                affected.push_back(servers[index]);
                if (outcome.size >= largest.size) largest = outcome;
            }
        }
        if (affected.empty()) continue;
        check.report_servers(*tag, dnskey_query(check.zone(), largest.payload), affected,
                             {{"query_type", RrType::dnskey}, {"size", largest.size}, {"payload", largest.payload}});
    }
}

}  // namespace

extern const TestCase testcase{
    .id = "Connectivity05",
    .title = "The DNSKEY answer arrives over UDP",
    .run = run,
    .tags = {&fits, &needs_tcp, &delivered, &capped, &lost_when_large, &lost_by_size},
};

}  // namespace zonewarden::connectivity05
