#pragma once

#include "engine/check/check.hpp"
#include "engine/validate/rrset.hpp"

// What the DNSSEC test cases start from: the zone's keys and the parent's DS records.
namespace zonewarden::dnssec {

// The gate at the top of run(): `if (!co_await dnssec::applies(check)) co_return;`. It is closed, with the test case
// marked as not applicable or skipped, where DNSSEC07 found no signatures and validators expect none.
Task<bool> applies(Check& check);

// The default DNSSEC query for a type at the zone's apex.
Query apex_query(const Check& check, RrType type);
// The reply has an OPT record with the DO flag.
bool echoes_dnssec_ok(const Reply& reply);

// The set that `query` asks for. Empty unless the reply is authoritative.
SignedSet answer_set(const Reply* reply, const Query& query);
// One server's DNSKEY set.
struct KeySet : SignedSet {
    Server server;
    const Reply* reply = nullptr;
    std::vector<Dnskey> keys;  // the well-formed ones; never empty
};

struct KeyAnswers {
    std::vector<KeySet> with_keys;
    Servers without_keys;
    Servers unusable;  // silent, not authoritative, or not NOERROR
};

// Asks every server of the zone for its DNSKEY set.
Task<const KeyAnswers&> ask_keys(Check& check);
// The replies to the DNSKEY query from only those servers that answer a plain SOA query with authority.
Task<std::vector<Answer>> ask_keys_of_working_servers(Check& check);
// Sorts the answers to a DNSKEY query for `zone`.
KeyAnswers keys_in(const std::vector<Answer>& answers, const Name& zone);

// One parent server's DS set. For DS records that the user gave, the server is named "-" and only `records` is filled.
struct DsSet : SignedSet {
    Server server;
    std::vector<Ds> records;  // the well-formed ones; never empty
};

struct DsAnswers {
    // From all servers, sorted and without duplicates, up to max_ds_records.
    std::vector<Ds> records() const;
    // There are parent servers, but none gave a usable reply.
    bool unknown() const { return with_ds.empty() && without_ds.empty() && !unusable.empty(); }

    std::vector<DsSet> with_ds;
    Servers without_ds;
    Servers unusable;  // silent, not authoritative, not NOERROR, or without the DO flag
};

// RunOptions::given_ds if there are any, else the answer of every parent server.
Task<const DsAnswers&> ask_ds(Check& check);

// The servers of a list of KeySet, DsSet or Answer.
template <class Item>
Servers servers_of(const std::vector<Item>& items) {
    Servers servers;
    servers.reserve(items.size());
    for (const Item& item : items) servers.push_back(item.server);
    return servers;
}

}  // namespace zonewarden::dnssec
