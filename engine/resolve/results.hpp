#pragma once

#include "engine/dns/server.hpp"
#include "engine/net/reply.hpp"

// What look-ups and server discovery return. A Reply pointer is valid until the run ends.
namespace zonewarden {

// Whether a reply may be taken from the cache that all runs share. One about the zone under test never is.
enum class Sharing : std::uint8_t {
    none,
    exact,        // none, and a sampled run asks this very address too
    for_ttl,      // data from other zones, for as long as its TTL allows
    server_fact,  // how a server behaves whatever the zone; kept for a fixed time, refusals too
};

struct CnameFault {
    enum class Kind : std::uint8_t { chain_too_long, too_many_records, target_unresolved };
    Kind kind;
    Name name;
    Name target;  // the last one tried
    auto operator<=>(const CnameFault&) const = default;
};

struct Lookup {
    enum class Status : std::uint8_t {
        found,
        no_data,
        no_name,
        bad_cname,
        failed,  // no server gave a usable reply, so nothing is known
    };

    Status status = Status::failed;
    Names cnames;                  // the CNAME targets that were followed, in order
    Records records;               // the RRset at the end of the CNAME chain
    const Reply* reply = nullptr;  // the last reply; after a failure, one such as SERVFAIL, if any came
    std::optional<CnameFault> cname_fault;
};

struct ZoneCut {
    Name zone;
    Servers servers;
};
// The known zone cuts on the way to a name, from the top down. There may be further ones.
using Route = std::vector<ZoneCut>;

// The referrals that one query led through, and where it ended.
struct Trace {
    Route route;                   // never empty; its servers have addresses but no names
    const Reply* reply = nullptr;  // the answer; null if the last cut's servers gave none
    bool timed_out = false;        // they have addresses, and none of them replied at all
};

// The A and AAAA records of a name, through CNAMEs.
struct Host {
    Addresses addresses;
    bool failed = false;  // one of the two look-ups failed, so addresses may be missing
    std::optional<CnameFault> cname_fault;
};

// An NS set with its addresses. Every list is sorted.
struct NameServers {
    Names names;
    Servers servers;
    Names unresolved;  // names whose addresses may be incomplete, because a look-up failed
    std::vector<CnameFault> cname_faults;
};

// The search from the root down to the zone: Basic01's steps, and MethodsV2's Get-Parent-NS-Names-and-IPs.
struct ParentSearch {
    enum class Answer : std::uint8_t { delegation, same_server, no_name, cname_or_dname, no_data };
    struct Parent {
        Server server;
        Name zone;
        Answer answer;
        std::optional<Name> dname_target;
        std::optional<Name> denied_ancestor;  // it said that this name does not exist, yet delegates below it
        bool has_child() const { return answer == Answer::delegation || answer == Answer::same_server; }
    };
    struct Step {
        Server server;
        Question question;
        bool failed = false;
    };

    std::vector<Parent> parents;
    std::vector<Step> steps;
    Servers not_asked;  // their address family is off
    Servers servers;    // the parents that know the zone, sorted
    std::vector<CnameFault> cname_faults;
    std::optional<Step> stopped_at;  // where the walk met its limit
};

}  // namespace zonewarden
