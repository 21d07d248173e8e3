#pragma once

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "engine/rdap/client.hpp"
#include "tests/support/virtual_clock.hpp"

namespace zonewarden::testing {

using namespace std::chrono_literals;
using std::chrono::days;

inline constexpr WallTime today = VirtualClock::first_day;

// An RDAP answer. Empty members are left out.
struct DomainObject {
    std::string text() const {
        std::string json = fmt::format(R"({{"objectClassName":"domain","ldhName":"{}")", name);
        if (expires)
            json += fmt::format(R"(,"events":[{{"eventAction":"expiration","eventDate":"{}"}}])", to_text(*expires));
        if (!status.empty()) json += fmt::format(R"(,"status":[{}])", status);
        if (!link.empty()) json += fmt::format(R"(,"links":[{{"rel":"related","href":"{}"}}])", link);
        return json + fmt::format(R"(,"entities":[{{"roles":["registrar"],"vcardArray":["vcard",[["fn",{{}},"text",)"
                                  R"("{}"]]],"publicIds":[{{"type":"IANA Registrar ID","identifier":"{}"}}]}}]}})",
                                  registrar, iana_id);
    }

    std::string name = "example.test";
    std::optional<WallTime> expires = today + days(300);
    std::string status = R"("client transfer prohibited")";
    std::string link;
    std::string registrar = "First Registrar";
    unsigned iana_id = 9001;
};

// Answers from a table, in virtual time, and with 404 for any other URL. It opens no socket.
class FakeHttp final : public rdap::Http {
public:
    struct Sent {
        rdap::HttpRequest request;
        Instant time;
    };

    static constexpr const char* bootstrap_url = "https://bootstrap.test/dns.json";
    static std::string url_of(const std::string& domain) { return "https://rdap.nic.test/domain/" + domain; }

    explicit FakeHttp(Clock& clock) : clock_(clock) {
        serve(bootstrap_url, R"({"services":[[["test"],["https://rdap.nic.test/"]],)"
                             R"([["example"],["https://rdap.nic.example/"]]]})");
    }

    void serve(const std::string& url, std::string body) { responses[url] = {.status = 200, .body = std::move(body)}; }
    void serve(const DomainObject& domain) { serve(url_of(domain.name), domain.text()); }
    std::size_t count(std::string_view part) const {
        return static_cast<std::size_t>(std::ranges::count_if(
            sent, [part](const Sent& each) { return each.request.url.text.find(part) != std::string::npos; }));
    }

    Task<rdap::HttpResponse> get(rdap::HttpRequest request) override {
        sent.push_back({request, clock_.now()});
        const auto found = responses.find(request.url.text);
        const rdap::HttpResponse response =
            found != responses.end() ? found->second : rdap::HttpResponse{.status = 404};
        co_await clock_.sleep(response.timed_out ? request.timeout : Duration(50ms));
        co_return response;
    }

    std::map<std::string, rdap::HttpResponse> responses;
    std::vector<Sent> sent;

private:
    Clock& clock_;
};

}  // namespace zonewarden::testing
