#pragma once

#include <map>
#include <set>

#include "engine/net/clock.hpp"
#include "engine/rdap/http.hpp"

namespace zonewarden::rdap {

// Fetches URLs within the limits on rate, size, time and redirects, and only from servers that may be contacted.
class Fetcher {
public:
    Fetcher(Clock& clock, Http& http) : clock_(clock), http_(http) {}

    // `origins` are the operator's own servers, which may use plain HTTP and private addresses.
    void configure(std::set<std::string> origins, std::string ca_file);
    bool allows(const Url& url) const;
    // When a new request to this host may not have to wait. Those that are waiting go first.
    Instant ready_at(const std::string& host) const;

    // The body, or nothing for 404. Throws Failure for anything else.
    Task<std::optional<std::string>> fetch(Url url);

private:
    // A host gets one request at a time, with a gap after each.
    struct Host {
        bool busy = false;
        unsigned requests = 0;  // waiting or under way
        unsigned refusals = 0;  // consecutive answers of 429
        Instant ready;
        std::string_view pause_reason;
    };

    Task<HttpResponse> request(const Url& url);
    Host& host_named(const std::string& name);
    Task<> wait_for_turn(const std::string& name, const Host& host);
    void pause_after(const HttpResponse& response, Host& host) const;

    Clock& clock_;
    Http& http_;
    std::set<std::string> configured_origins_;
    std::string ca_file_;
    std::map<std::string, Host> hosts_;
};

}  // namespace zonewarden::rdap
