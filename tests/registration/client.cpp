// Look-ups, and the limits on where and how often they go.
#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cstdlib>

#include "engine/rdap/curl_http.hpp"
#include "tests/registration/fake_http.hpp"

namespace zonewarden::testing {
namespace {

struct Asking {
    Asking() { configure({.bootstrap_url = FakeHttp::bootstrap_url}); }

    void configure(const rdap::Sources& sources) {
        client.configure(sources);
        clock.run(client.fetch_bootstrap());
        http.sent.clear();
    }
    rdap::LookupResult look_up(const char* domain = "example.test") { return clock.run(client.look_up(Name(domain))); }

    VirtualClock clock;
    FakeHttp http{clock};
    rdap::Client client{clock, http};
    const std::string url = FakeHttp::url_of("example.test");
};

TEST_CASE_FIXTURE(Asking, "the earlier of the registry's and the registrar's date counts") {
    const std::string link = "https://rdap.registrar.test/domain/EXAMPLE.TEST";
    http.serve({.link = link});
    http.serve(link, DomainObject{.expires = today + days(3)}.text());
    CHECK(look_up().registration.expiry()->time == today + days(3));
    CHECK(http.sent.at(1).request.public_only);
    http.serve(link, DomainObject{.expires = today + days(301)}.text());
    CHECK(look_up().registration.expiry()->source == "registry");
}

TEST_CASE_FIXTURE(Asking, "links and redirects go only to public HTTPS servers") {
    for (const std::string origin :
         {"http://rdap.registrar.test", "https://127.0.0.1", "https://[::1]", "https://2130706433", "https://localhost",
          "https://a.localhost.", "https://[::ffff:127.0.0.1]", "ftp://a.test", "https://user@a.test",
          "http://rdap.nic.test"}) {
        INFO(origin);
        http.sent.clear();
        http.serve({.link = origin + "/domain/example.test"});
        const rdap::LookupResult result = look_up();
        CHECK(result.registration.state == rdap::State::registered);
        CHECK(!result.registrar_failure.empty());
        http.responses[url] = {.status = 302, .location = origin + "/"};
        CHECK(look_up().registration.state == rdap::State::unavailable);
        CHECK(http.sent.size() == 2);
    }
}

TEST_CASE_FIXTURE(Asking, "the operator's servers go first, and may be local") {
    configure({.bootstrap_url = FakeHttp::bootstrap_url,
               .servers = {{Name("test"), rdap::parse_base_url("http://127.0.0.1:8080/v1").value()}}});
    CHECK(look_up().registration.state == rdap::State::not_found);
    CHECK(http.sent.at(0).request.url.text == "http://127.0.0.1:8080/v1/domain/example.test");
    CHECK(!http.sent.at(0).request.public_only);
}

TEST_CASE_FIXTURE(Asking, "the servers in the default bootstrap file are not the operator's") {
    const std::string default_url(rdap::iana_bootstrap_url);
    http.serve(default_url, R"({"services":[[["test"],["https://rdap.nic.test/"]],[["a"],["http://rdap.nic.a/"]],)"
                            R"([["b"],["https://127.0.0.1/"]]]})");
    configure({.bootstrap_url = default_url});
    for (const char* domain : {"x.a", "x.b", "x.c"})
        CHECK(look_up(domain).registration.state == rdap::State::no_service);
    look_up();
    REQUIRE(http.sent.size() == 1);
    CHECK(http.sent[0].request.public_only);
}

TEST_CASE_FIXTURE(Asking, "redirects are followed, up to a limit") {
    http.responses[url] = {.status = 301, .location = "/moved"};
    http.serve("https://rdap.nic.test/moved", DomainObject().text());
    CHECK(look_up().registration.state == rdap::State::registered);
    CHECK(http.sent.at(1).time - http.sent.at(0).time >= 1s);
    http.responses[url].location = url;
    CHECK(look_up().failure.starts_with("there are more than 3 redirects"));
}

TEST_CASE_FIXTURE(Asking, "429 pauses a server, for Retry-After or for longer each time") {
    const auto pause = [&] {
        clock.run_for(std::max(client.ready_at("rdap.nic.test"), clock.now()) - clock.now());
        CHECK(look_up().failure == "rdap.nic.test answers with HTTP status 429");
        return (client.ready_at("rdap.nic.test") - clock.now()) / 1s;
    };
    http.responses[url] = {.status = 429};
    CHECK(pause() == 60);
    CHECK(pause() == 120);
    http.responses[url].retry_after = 900s;
    CHECK(pause() == 900);
    CHECK(!look_up("other.test").failure.empty());
    CHECK(http.sent.size() == 3);
}

TEST_CASE("libcurl connects to a local address only if the request allows it") {
    ::setenv("no_proxy", "*", 1);
    const int listener = ::socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK, 0);
    sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    REQUIRE(::bind(listener, reinterpret_cast<sockaddr*>(&address), size) == 0);
    REQUIRE(::listen(listener, 1) == 0);
    ::getsockname(listener, reinterpret_cast<sockaddr*>(&address), &size);

    UvClock clock;
    rdap::CurlHttp http(clock);
    const std::string url = fmt::format("http://127.0.0.1:{}/", ntohs(address.sin_port));
    rdap::HttpRequest request{.url = rdap::Url::parse(url).value(), .timeout = 60s};
    CHECK(clock.run(http.get(request)).error == "its address 127.0.0.1 is not public");
    CHECK(::accept(listener, nullptr, nullptr) == -1);

    // The listener never answers.
    request.public_only = false;
    request.timeout = 100ms;
    CHECK(clock.run(http.get(request)).timed_out);
    ::close(listener);
}

}  // namespace
}  // namespace zonewarden::testing
