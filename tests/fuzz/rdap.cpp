#include "engine/rdap/bootstrap.hpp"
#include "engine/rdap/failure.hpp"
#include "engine/rdap/response.hpp"
#include "engine/rdap/serialization.hpp"
#include "tests/fuzz/fuzz.hpp"

namespace zonewarden {
namespace {

void require_round_trip(const rdap::Registration& registration) {
    const std::string stored = rdap::serialize(registration);
    fuzz::require(rdap::serialize(rdap::deserialize(stored).value()) == stored);
}

void read_as_domain(BytesView input) {
    const rdap::DomainResponse response = rdap::parse_domain_response(input, Name("example.test"));
    if (const auto url = rdap::Url::parse(response.related_url)) url->may_be_public();
    require_round_trip({.state = rdap::State::registered,
                        .statuses = response.statuses,
                        .registry_expiry = response.expiration,
                        .registrar = response.registrar});
}

void read_as_bootstrap(BytesView input) {
    for (const auto& [domain, url] : rdap::parse_bootstrap(input)) fuzz::require(url.text.ends_with('/'));
}

}  // namespace

void fuzz::feed(BytesView input) {
    rdap::parse_event_date(input);
    if (const auto stored = rdap::deserialize(input)) require_round_trip(*stored);
    for (const auto read : {read_as_domain, read_as_bootstrap}) {
        try {
            read(input);
        } catch (const rdap::Failure& failure) {
            require(*failure.what() != '\0');
        }
    }
}

}  // namespace zonewarden
