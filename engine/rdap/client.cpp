#include "engine/rdap/client.hpp"

#include "engine/base/text.hpp"
#include "engine/rdap/failure.hpp"
#include "engine/rdap/response.hpp"

namespace zonewarden::rdap {
namespace {

const Url* longest_match(const ServerMap& servers, Name name) {
    for (;; name = name.parent()) {
        if (const auto found = servers.find(name); found != servers.end()) return &found->second;
        if (name.is_root()) return nullptr;
    }
}

DomainResponse response_from(const Url& url, std::string_view body, const Name& domain) {
    try {
        return parse_domain_response(body, domain);
    } catch (const Failure& failure) {
        throw Failure(url.host + ": " + failure.what());
    }
}

}  // namespace

void Client::configure(Sources sources) {
    if (sources.bootstrap_url.empty() || sources.bootstrap_url != sources_.bootstrap_url) {
        bootstrap_ = sources.bootstrap_file;
    }
    sources_ = std::move(sources);
    allow_configured_servers();
}

void Client::allow_configured_servers() {
    std::set<std::string> origins;
    for (const auto& [domain, url] : sources_.servers) origins.insert(url.origin());
    // The operator chose any bootstrap file but IANA's, and with it the servers that it lists.
    if (sources_.bootstrap_url != iana_bootstrap_url) {
        if (const auto url = Url::parse(sources_.bootstrap_url)) origins.insert(url->origin());
        for (const auto& [domain, url] : bootstrap_) origins.insert(url.origin());
    }
    fetcher_.configure(std::move(origins), sources_.ca_file);
}

void Client::set_bootstrap(std::string_view content) {
    bootstrap_ = parse_bootstrap(content);
    allow_configured_servers();
}

Task<std::string> Client::fetch_bootstrap() {
    const std::optional<Url> url = Url::parse(sources_.bootstrap_url);
    if (!url) throw Failure("there is no URL of a bootstrap file");
    std::optional<std::string> content = co_await fetcher_.fetch(*url);
    if (!content) throw Failure(url->host + " answers with HTTP status 404");
    set_bootstrap(*content);
    co_return std::move(*content);
}

const Url* Client::server_for(const Name& domain) const {
    const Url* url = longest_match(sources_.servers, domain);
    if (url == nullptr) url = longest_match(bootstrap_, domain);
    return url != nullptr && fetcher_.allows(*url) ? url : nullptr;
}

Task<> Client::ask_registrar(const Name& domain, Url url, Registration& registration) {
    const std::optional<std::string> body = co_await fetcher_.fetch(url);
    if (!body) throw Failure(url.host + " answers with HTTP status 404");
    const DomainResponse response = response_from(url, *body, domain);
    // A registrar that gives both dates repeats the registry's as "expiration".
    const auto date = response.registrar_expiration ? response.registrar_expiration : response.expiration;
    if (!date) throw Failure(url.host + " gives no expiry date");
    registration.registrar_expiry = date;
}

Task<> Client::ask_registry(const Name& domain, Url url, LookupResult& result) {
    const std::optional<std::string> body = co_await fetcher_.fetch(url);
    const WallTime now = clock_.wall_time();
    if (!body) {
        result.registration = {.state = State::not_found, .fetched = now};
        co_return;
    }
    const DomainResponse response = response_from(url, *body, domain);
    result.registration = {.state = State::registered,
                           .statuses = response.statuses,
                           .fetched = now,
                           .registrar_fetched = now,
                           .registry_expiry = response.expiration,
                           .registrar_expiry = response.registrar_expiration,
                           .registrar = response.registrar};
    if (response.related_url.empty()) co_return;
    try {
        const std::optional<Url> link = Url::parse(response.related_url, &url);
        if (!link) throw Failure("the link " + in_quotes(response.related_url) + " is not an HTTPS URL");
        if (to_lower(link->text) != to_lower(url.text)) co_await ask_registrar(domain, *link, result.registration);
    } catch (const Failure& failure) {
        result.registrar_failure = failure.what();
    }
}

Task<LookupResult> Client::look_up(Name domain) {
    LookupResult result{.registration = {.state = State::unavailable}};
    const Url* server = server_for(domain);
    if (server == nullptr && !has_bootstrap()) {
        result.failure = "the bootstrap file, which lists the servers, could not be fetched";
    } else if (server == nullptr) {
        result.registration = {.state = State::no_service};
    } else {
        Url url = *server;
        url.text += "domain/" + domain.text();
        try {
            co_await ask_registry(domain, std::move(url), result);
        } catch (const std::runtime_error& error) {
            result.failure = error.what();
        }
    }
    co_return result;
}

}  // namespace zonewarden::rdap
