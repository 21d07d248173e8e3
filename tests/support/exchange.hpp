#pragma once

#include <functional>

#include "engine/base/time.hpp"
#include "engine/dns/query.hpp"

namespace zonewarden::testing {

// One query as a fake server sees it, and what will go back.
struct Exchange {
    enum class Fate : std::uint8_t { answered, dropped, port_closed, local_error };

    const Name& name() const { return question.name; }
    bool asks(RrType type) const { return question.type == type; }
    bool asks(RrType type, std::string_view qname) const { return asks(type) && name() == Name(qname); }
    bool wants_dnssec() const { return query.edns && query.edns->dnssec_ok; }

    void drop() { fate = Fate::dropped; }
    void close_port() { fate = Fate::port_closed; }
    // An empty reply without the AA flag.
    void fail(Rcode rcode);
    // An authoritative reply with these records, written with absolute names, and no others.
    void answer(std::initializer_list<std::string_view> lines);
    // Takes a type out of every section.
    void strip(RrType type);
    // `raw`, or else `reply`, which is emptied and marked TC if it is too large for the query's UDP payload size.
    Bytes wire() const;

    IpAddress server;
    Protocol protocol = Protocol::udp;
    BytesView query_wire;
    Message query;
    Question question;

    Fate fate = Fate::answered;
    Message reply;             // lost if its ID is changed, as the real transport would drop it
    std::optional<Bytes> raw;  // sent in place of `reply`, with the query's ID written into it
    IpAddress source;          // where the reply comes from
    Duration delay{};          // on top of the network's latency
    // Further messages, `gap` apart, for as long as it returns one and the channel is open.
    std::function<std::optional<Bytes>()> more;
    Duration gap = std::chrono::milliseconds(1);
};

// Sees the healthy reply and may change it.
using Quirk = std::function<void(Exchange&)>;

}  // namespace zonewarden::testing
