#pragma once

#include <map>

#include "engine/rdap/registration.hpp"

namespace zonewarden {

// The last good copy of an RDAP bootstrap file.
struct BootstrapCopy {
    std::string url;
    WallTime fetched;
    std::string content;
};

// What is kept of registrations across a restart, or a change to it.
struct RegistrationState {
    bool empty() const { return domains.empty() && !bootstrap; }
    void add(RegistrationState later) {
        for (auto& [domain, answer] : later.domains) domains[domain] = std::move(answer);
        if (later.bootstrap) bootstrap = std::move(later.bootstrap);
    }

    std::map<Name, rdap::SharedRegistration> domains;  // in a change, null deletes the domain
    std::optional<BootstrapCopy> bootstrap;
};

}  // namespace zonewarden
