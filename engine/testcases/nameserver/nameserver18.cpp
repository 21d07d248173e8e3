// What the Extended DNS Errors (RFC 8914) in a reply say about an authoritative server.
#include <array>

#include "engine/testcases/nameserver/common.hpp"

namespace zonewarden::nameserver18 {
namespace {

constexpr std::uint16_t extended_error_option = 15;
// A reply normally has one or two.
constexpr std::size_t max_errors_per_reply = 8;

constexpr Tag server_error{
    .name = "N18_SERVER_ERROR_REPORTED",
    .level = Level::warning,
    .message =
        "The SOA query got extended error {info_code} ({info_name}, \"{extra_text}\") from {servers}, which does not "
        "serve it.",
    .identity = "info_code",
    .why = "The server itself says that it is not authoritative for the zone, or will not answer this client.",
    .remedy = "Configure the zone on the server and check its access lists, or take the server out of the NS records.",
    .reference = "RFC 8914, sections 4.19, 4.21 and 4.22",
};
constexpr Tag filtered{
    .name = "N18_FILTERED_RESPONSE",
    .level = Level::warning,
    .message =
        "The SOA query got extended error {info_code} ({info_name}, \"{extra_text}\") from {servers}, so a filter is "
        "in the path.",
    .identity = "info_code",
    .why = "Something blocks or rewrites answers for the zone, at the server or on the way to it from here.",
    .remedy = "Repeat the query from another network to find the filter, and exempt the zone or this host from it.",
    .reference = "RFC 8914, sections 4.5 and 4.16 to 4.18",
};
constexpr Tag resolver_behavior{
    .name = "N18_RESOLVER_BEHAVIOR_REPORTED",
    .level = Level::warning,
    .message =
        "The SOA query got extended error {info_code} ({info_name}, \"{extra_text}\") from {servers}, which is "
        "typical of a resolver.",
    .identity = "info_code",
    .why = "A resolver or forwarder may be answering in place of an authoritative server, with cached data.",
    .remedy = "Check that the address belongs to an authoritative server, and that nothing intercepts port 53.",
    .reference = "RFC 8914, section 4",
};
constexpr Tag annotation{
    .name = "N18_EXTENDED_ERROR_REPORTED",
    .level = Level::notice,
    .message = "The SOA query got extended error {info_code} ({info_name}, \"{extra_text}\") from {servers}.",
    .identity = "info_code",
    .why = "The server adds a remark about its own state, which may explain other findings.",
    .remedy = "Look for the text in the server's log or manual.",
    .reference = "RFC 8914, section 2",
};
constexpr Tag no_error{
    .name = "N18_NO_EXTENDED_ERROR",
    .level = Level::info,
    .message = "The SOA query got no extended error from {servers}.",
};
constexpr Tag no_response{
    .name = "N18_NO_RESPONSE",
    .level = Level::warning,
    .message = "The SOA query with EDNS got no reply from {servers}.",
    .why = "A server should reply to every query, if only to say what is wrong.",
    .remedy = "See what Connectivity01 and Nameserver02 say about the same server.",
    .reference = "RFC 8906, section 3.1.1",
};

struct InfoCode {
    const Tag* tag;
    std::string_view name;
};

// IANA's registry, by number.
constexpr std::array<InfoCode, 34> info_codes{{
    {&annotation, "Other Error"},
    {&resolver_behavior, "Unsupported DNSKEY Algorithm"},
    {&resolver_behavior, "Unsupported DS Digest Type"},
    {&resolver_behavior, "Stale Answer"},
    {&filtered, "Forged Answer"},
    {&resolver_behavior, "DNSSEC Indeterminate"},
    {&resolver_behavior, "DNSSEC Bogus"},
    {&resolver_behavior, "Signature Expired"},
    {&resolver_behavior, "Signature Not Yet Valid"},
    {&resolver_behavior, "DNSKEY Missing"},
    {&resolver_behavior, "RRSIGs Missing"},
    {&resolver_behavior, "No Zone Key Bit Set"},
    {&resolver_behavior, "NSEC Missing"},
    {&resolver_behavior, "Cached Error"},
    {&annotation, "Not Ready"},
    {&filtered, "Blocked"},
    {&filtered, "Censored"},
    {&filtered, "Filtered"},
    {&server_error, "Prohibited"},
    {&resolver_behavior, "Stale NXDOMAIN Answer"},
    {&server_error, "Not Authoritative"},
    {&server_error, "Not Supported"},
    {&resolver_behavior, "No Reachable Authority"},
    {&resolver_behavior, "Network Error"},
    {&annotation, "Invalid Data"},
    {&resolver_behavior, "Signature Expired before Valid"},
    {&annotation, "Too Early"},
    {&resolver_behavior, "Unsupported NSEC3 Iterations Value"},
    {&annotation, "Unable to conform to policy"},
    {&resolver_behavior, "Synthesized"},
    {&annotation, "Invalid Query Type"},
    {&annotation, ""},
    {&annotation, ""},
    {&resolver_behavior, ""},
}};

// The text of each code. Texts often hold a time or a host name, so they do not tell findings apart.
std::map<std::uint16_t, std::string> errors_in(const Reply& reply) {
    std::map<std::uint16_t, std::string> errors;
    if (!reply.edns) return errors;
    for (const EdnsOption& option : reply.edns->options) {
        if (option.code != extended_error_option || errors.size() == max_errors_per_reply) continue;
        WireReader reader(option.data);
        const std::uint16_t code = reader.u16();
        if (reader.ok()) errors.emplace(code, nameserver::excerpt(reader.rest()));
    }
    return errors;
}

Task<> run(Check& check) {
    const auto query = Query(check.zone(), RrType::soa).with_edns();

    struct Reported {
        std::string text;
        Servers servers;
    };
    std::map<std::uint16_t, Reported> reported;
    Servers clean;
    Servers silent;
    for (const auto& [server, reply] : co_await check.ask_all(query)) {
        if (reply == nullptr) {
            silent.push_back(server);
            continue;
        }
        const auto errors = errors_in(*reply);
        if (errors.empty() && reply->rcode == Rcode::noerror) clean.push_back(server);
        for (const auto& [code, text] : errors) {
            Reported& entry = reported[code];
            if (entry.text.empty()) entry.text = text;
            entry.servers.push_back(server);
        }
    }

    for (const auto& [code, entry] : reported) {
        const InfoCode known = code < info_codes.size() ? info_codes[code] : InfoCode{&annotation, ""};
        const std::string name = known.name.empty() ? "code " + std::to_string(code) : std::string(known.name);
        check.report_servers(*known.tag, query, entry.servers,
                             {{"info_code", code}, {"info_name", name}, {"extra_text", entry.text}});
    }
    check.report_servers(no_error, query, clean);
    check.report_servers(no_response, query, silent);
}

}  // namespace

extern const TestCase testcase{
    .id = "Nameserver18",
    .title = "Servers report no extended DNS error",
    .run = run,
    .tags = {&server_error, &filtered, &resolver_behavior, &annotation, &no_error, &no_response},
};

}  // namespace zonewarden::nameserver18
