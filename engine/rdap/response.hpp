#pragma once

#include "engine/rdap/registration.hpp"

namespace zonewarden::rdap {

// The parts of a domain object (RFC 9083, section 5.3) that are used.
struct DomainResponse {
    std::optional<WallTime> expiration;
    std::optional<WallTime> registrar_expiration;
    std::optional<Statuses> statuses;
    Registrar registrar;
    std::string related_url;  // of the registrar's answer; empty if there is none
};

// Throws Failure unless `body` is an answer about `domain` whose expiry dates can be read.
DomainResponse parse_domain_response(std::string_view body, const Name& domain);

// RFC 3339, and what servers send instead: no time zone (taken as UTC), an offset like +0000 or +01, or a date alone.
std::optional<WallTime> parse_event_date(std::string_view text);

}  // namespace zonewarden::rdap
