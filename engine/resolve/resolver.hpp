#pragma once

#include <map>

#include "engine/resolve/failover.hpp"
#include "engine/resolve/session.hpp"

namespace zonewarden {

// Iterative look-ups for one run. It keeps no records: each look-up walks down from the root, and the session
// answers the steps that were taken before. A walk that another run has made over the same replies is not repeated.
class Resolver {
public:
    Resolver(Session& session, SharedLookups& shared) : session_(session), shared_(shared) {}

    Task<const Lookup&> lookup(const Name& name, RrType type);
    Task<const Host&> host(const Name& name);
    Task<Trace> trace(const Name& name, RrType type);
    // A name in the zone under test, as one of its servers gives it with authority.
    Task<Host> host_according_to(const IpAddress& server, const Name& name);

private:
    // A zone, and the servers to ask about it.
    struct Delegation {
        Name zone;
        Addresses addresses;
        Names glueless;
    };
    // What a look-up shares with the look-ups of name servers that it needs.
    struct LookupState {
        Names resolving_servers;
        std::size_t steps = 0;
        SourceExchanges sources;
        bool cacheable = true;  // nothing happened on the way that another run would have to find out for itself
    };
    struct FinalReply {
        const Reply* reply = nullptr;
        bool usable = false;
        Name zone;  // the server's bailiwick: records outside it are not believed
    };

    Task<std::shared_ptr<const Lookup>> recall_or_resolve(Question question);
    Task<Lookup> resolve_from(const Delegation& start, const Name& name, RrType type);
    Task<Lookup> resolve(Name name, RrType type, const Delegation* start, LookupState& state);
    Task<FinalReply> iterate(const Name& name, RrType type, Delegation at, bool minimise, LookupState& state,
                             Route* route = nullptr);
    Task<FailoverResult> ask(Delegation& at, const Query& query, LookupState& state);
    Task<Host> find_host(const Name& name);

    Delegation start_for(const Name& name, RrType type) const;
    static Delegation follow(const Reply& referral, const Name& bailiwick);
    std::optional<Lookup> given_addresses(const Name& name, RrType type) const;
    std::optional<Name> minimised(const Name& name, const Name& zone) const;

    Session& session_;
    SharedLookups& shared_;
    std::map<std::pair<RrType, Name>, Once<std::shared_ptr<const Lookup>>> lookups_;
    std::map<Name, Once<Host>> hosts_;
};

}  // namespace zonewarden
