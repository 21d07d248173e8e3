#include "engine/testcases/nameserver/common.hpp"

namespace zonewarden::nameserver {

void report_no_response(Check& check, const Query& query, const Server& server) {
    check.report(no_response, query, server, {{"query_name", query.name}, {"rrtype", query.type}});
}

std::string edns_fault(const Query& query, const Reply& reply) {
    if (reply.rcode != Rcode::noerror) return "the RCODE is " + to_text(reply.rcode);
    if (!reply.edns) return "it has no OPT record";
    if (reply.edns->version != 0) return "its EDNS version is " + std::to_string(reply.edns->version);
    if (query.type == RrType::soa && !reply.answer.has(RrType::soa, query.name)) return "it lacks the zone's SOA";
    return {};
}

Task<> probe_edns(Check& check, Query query, const Tag& tag, bool (*shows_fault)(const Reply&)) {
    for (const auto& [server, reply] : co_await check.ask_all(query)) {
        if (reply == nullptr) {
            report_no_response(check, query, server);
        } else if (reply->rcode == Rcode::formerr) {
            check.report(no_edns_support, query, server, {{"rrtype", query.type}});
        } else if (shows_fault(*reply)) {
            check.report(tag, query, server);
        } else if (const std::string fault = edns_fault(query, *reply); !fault.empty()) {
            check.report(ns_error, query, server, {{"rrtype", query.type}, {"fault", fault}});
        }
    }
}

std::string excerpt(BytesView text) {
    constexpr std::size_t max_size = 256;
    // Some servers send the NUL that ends a C string.
    constexpr BytesView blanks(" \t\r\n\0", 5);

    const auto first = text.find_first_not_of(blanks);
    if (first == BytesView::npos) return {};
    text = text.substr(first, text.find_last_not_of(blanks) + 1 - first);
    return text.size() <= max_size ? std::string(text) : std::string(text.substr(0, max_size)) + "...";
}

Query mixed_case_query(const Name& zone, unsigned phase) {
    const Name name = zone.child("www").value_or(zone);
    Bytes wire(name.wire());
    // No length octet is a letter, since a label has at most 63 octets.
    unsigned letters = 0;
    for (char& octet : wire) {
        if (octet < 'a' || octet > 'z') continue;
        if (letters++ % 2 == phase) octet = static_cast<char>(octet - 'a' + 'A');
    }
    return Query(name, RrType::soa).spelled(std::move(wire));
}

std::string spelled_text(const Query& query) {
    // Letters are never escaped, so they appear in the text in the order that they have on the wire.
    std::string text = query.name.text();
    std::size_t position = 0;
    for (const char octet : query.spelling) {
        const bool upper = octet >= 'A' && octet <= 'Z';
        if (!upper && (octet < 'a' || octet > 'z')) continue;
        position = text.find(upper ? static_cast<char>(octet - 'A' + 'a') : octet, position);
        if (position == std::string::npos) break;
        text[position++] = octet;
    }
    return text;
}

}  // namespace zonewarden::nameserver
