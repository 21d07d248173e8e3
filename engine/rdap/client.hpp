#pragma once

#include "engine/rdap/bootstrap.hpp"
#include "engine/rdap/fetcher.hpp"
#include "engine/rdap/registration.hpp"

namespace zonewarden::rdap {

struct LookupResult {
    Registration registration;      // State::unavailable if the look-up failed
    std::string failure;            // why it did
    std::string registrar_failure;  // why the link to the registrar's answer gave nothing
};

// Finds a domain's RDAP server (RFC 9224), and asks it and the registrar's server about the domain (RFC 9082).
class Client {
public:
    Client(Clock& clock, Http& http) : clock_(clock), fetcher_(clock, http) {}

    // Keeps a bootstrap file that was fetched from the same URL.
    void configure(Sources sources);
    const Sources& sources() const { return sources_; }

    bool has_bootstrap() const { return !bootstrap_.empty(); }
    // Takes the content of the bootstrap URL. Throws Failure, and then keeps what it had.
    void set_bootstrap(std::string_view content);
    // Fetches the bootstrap URL, calls set_bootstrap() and returns the content. Throws Failure.
    Task<std::string> fetch_bootstrap();

    // Null if there is none. Valid until the sources or the bootstrap file change.
    const Url* server_for(const Name& domain) const;
    Instant ready_at(const std::string& host) const { return fetcher_.ready_at(host); }

    // `domain` comes from registrable_domain().
    Task<LookupResult> look_up(Name domain);

private:
    void allow_configured_servers();
    Task<> ask_registry(const Name& domain, Url url, LookupResult& result);
    Task<> ask_registrar(const Name& domain, Url url, Registration& registration);

    Clock& clock_;
    Fetcher fetcher_;
    Sources sources_;
    ServerMap bootstrap_;
};

}  // namespace zonewarden::rdap
