#pragma once

#include <functional>
#include <set>

#include "tests/support/world.hpp"

namespace zonewarden::testing {

// Something between the monitor and all servers, such as a firewall. It may change or drop any exchange.
class Middlebox {
public:
    // In front of the world's own servers and those of `zone`.
    Middlebox(World& world, const Zone& zone) {
        for (const char* name : {".", "test", "arpa", "asn.test"}) cover(world.zone(name));
        cover(zone);
    }
    Middlebox(const Middlebox&) = delete;
    Middlebox& operator=(const Middlebox&) = delete;

    void cover(const Zone& zone) {
        for (NameServer* server : zone.servers()) {
            if (!covered_.insert(server).second) continue;
            server->quirk([this](Exchange& exchange) {
                if (rule) rule(exchange);
            });
        }
    }

    // Port 53 is redirected to a resolver, which answers from its cache or refuses queries without RD.
    static void answering_resolver(Exchange& exchange) {
        exchange.reply.aa = false;
        exchange.reply.ra = true;
    }
    static void refusing_resolver(Exchange& exchange) { exchange.fail(Rcode::refused); }

    Quirk rule;

private:
    std::set<const NameServer*> covered_;
};

}  // namespace zonewarden::testing
