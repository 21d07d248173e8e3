#pragma once

#include "engine/resolve/resolver.hpp"

namespace zonewarden {

// The servers of the zone under test and of its parent, as Zonemaster's MethodsV2 finds them. Each set is worked
// out once, when it is first needed.
class Discovery {
public:
    Discovery(Session& session, Resolver& resolver) : session_(session), resolver_(resolver) {}

    Task<const ParentSearch&> parent_search();
    Task<const NameServers&> delegation();
    Task<const NameServers&> zone_ns();
    Task<const NameServers&> all_ns();

    // Null where the run did not get that far.
    const ParentSearch* known_parent() const { return parent_.peek(); }
    const NameServers* known_delegation() const { return delegation_.peek(); }
    const NameServers* known_servers() const { return all_.peek() != nullptr ? all_.peek() : delegation_.peek(); }

private:
    Task<NameServers> find_delegation();
    Task<NameServers> ask_parent();
    Task<NameServers> find_zone_ns();
    Task<NameServers> merge_both();

    Task<> add_outside_addresses(NameServers& set);
    Task<> add_inside_addresses(NameServers& set, const Addresses& servers);
    static void add_host(NameServers& set, const Name& name, const Host& host);
    void limit_names(Names& names);
    void finish(NameServers& set);

    Session& session_;
    Resolver& resolver_;
    Once<ParentSearch> parent_;
    Once<NameServers> delegation_;
    Once<NameServers> zone_;
    Once<NameServers> all_;
};

}  // namespace zonewarden
