#include "daemon/http/check_guard.hpp"
#include "tests/http/fixture.hpp"

namespace zonewarden::http_tests {
namespace {

struct Checkable : Served {
    Checkable() { status.add("a.test"); }

    int post(const std::string& headers, const std::string& host = "127.0.0.1:9853") const {
        return ask("POST", "/api/v1/zones/a.test/check", "Host: " + host + "\r\n" + headers).status;
    }
};

int status_of_check(const http::Fields& headers, const http::Settings& settings) {
    try {
        http::authorize_check({.headers = headers}, settings);
        return 202;
    } catch (const http::HttpError& error) {
        return error.status;
    }
}

TEST_CASE_FIXTURE(Checkable, "a check is a POST, for a watched zone, and not twice in a row") {
    CHECK(get("/api/v1/zones/a.test/check").status == 405);
    CHECK(ask("POST", "/api/v1/zones/b.test/check", "Host: localhost\r\n").status == 404);
    CHECK(status.checks == 0);
    CHECK(post("") == 202);
    CHECK(post("") == 429);
    CHECK(status.checks == 1);
}

TEST_CASE_FIXTURE(Checkable, "another site cannot start a check, nor use up the zone's rate limit") {
    CHECK(post("Sec-Fetch-Site: cross-site\r\n") == 403);
    CHECK(post("Sec-Fetch-Site: same-site\r\n") == 403);
    CHECK(post("Origin: http://127.0.0.1:8080\r\n") == 403);
    CHECK(post("Origin: null\r\n") == 403);
    CHECK(post("Sec-Fetch-Site: same-origin\r\nOrigin: http://rebound.test:9853\r\n", "rebound.test:9853") == 403);
    CHECK(status.checks == 0);
    CHECK(post("Origin: http://[::1]:9853\r\n", "[::1]:9853") == 202);
}

TEST_CASE_FIXTURE(Checkable, "a token, once set, is needed") {
    config.api_token = "s3cret%41";
    server->reconfigure(config);
    CHECK(api("status")["check_now"] == "token");
    for (const std::string given : {"", "Bearer", "Bearer s3cret", "Bearer s3cret%41s3cret%41", "Basic s3cret%41"}) {
        CHECK(post("Authorization: " + given + "\r\n") == 401);
    }
    CHECK(post("Authorization: Bearer s3cret%41\r\nSec-Fetch-Site: cross-site\r\n") == 403);
    CHECK(post("Authorization: bearer s3cret%41\r\n", "any.test") == 202);
}

TEST_CASE("where other hosts can connect, checks are off without a token") {
    const http::Fields headers{{"host", "127.0.0.1"}, {"authorization", "Bearer secret"}};
    CHECK(http::check_access({.loopback = false}) == "off");
    CHECK(status_of_check(headers, {.loopback = false}) == 403);
    CHECK(status_of_check(headers, {.loopback = false, .api_token = "secret"}) == 202);
}

TEST_CASE("behind a proxy, the external address is the daemon's own") {
    const http::Settings settings{.external_url = "https://DNS.example.org/status"};
    CHECK(status_of_check({{"host", "dns.example.org"}, {"sec-fetch-site", "same-origin"}}, settings) == 202);
    CHECK(status_of_check({{"host", "127.0.0.1:9853"}, {"origin", "https://dns.example.org"}}, settings) == 202);
    CHECK(status_of_check({{"host", "dns.example.org.test"}}, settings) == 403);
}

TEST_CASE("checks are limited for each zone and for all") {
    using std::chrono::seconds;
    http::CheckRate rate;
    const Instant start;
    rate.admit(Name("a.test"), start);
    CHECK_THROWS_WITH(rate.admit(Name("a.test"), start + seconds(7)), "This zone was just checked. Try again in 3 s.");
    for (std::size_t i = 1; i < http::CheckRate::max_per_minute; ++i) {
        rate.admit(Name(i == 1 ? "a.test" : std::to_string(i) + ".test"), start + seconds(10));
    }
    CHECK_THROWS_AS(rate.admit(Name("b.test"), start + seconds(59)), http::HttpError);
    CHECK_NOTHROW(rate.admit(Name("b.test"), start + seconds(60)));
}

}  // namespace
}  // namespace zonewarden::http_tests
