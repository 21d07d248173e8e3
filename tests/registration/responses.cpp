// Reading what servers send.
#include "engine/base/text.hpp"
#include "engine/rdap/failure.hpp"
#include "engine/rdap/response.hpp"
#include "engine/rdap/serialization.hpp"
#include "tests/registration/fake_http.hpp"

namespace zonewarden::testing {
namespace {

rdap::DomainResponse response_with(const std::string& members) {
    return rdap::parse_domain_response(R"({"ldhName":"EXAMPLE.Test.",)" + members + "}", Name("example.test"));
}

std::string date_of(std::string_view text) {
    const auto time = rdap::parse_event_date(text);
    return time ? to_text(*time) : "invalid";
}

TEST_CASE("event dates") {
    for (const char* text : {"2027-03-01T07:00:00Z", "2027-03-01t07:00:00.123456z", "2027-03-01T07:00:00",
                             "2027-03-01T07:00:00.000+0000", "2027-03-01T12:30:00+05:30", "2027-02-28T23:00:00-0800",
                             "2027-03-01T08:00:00+01", "2027-03-01 07:00", " 2027-03-01 09:00:00 +0200 "}) {
        CHECK_MESSAGE(date_of(text) == "2027-03-01T07:00:00Z", std::string(text));
    }
    CHECK(date_of("2027-03-01") == "2027-03-01T00:00:00Z");
    for (const char* text : {"", "soon", "2027-02-30", "27-03-01", "2027-03-01T24:00:00Z", "2027-03-01T07",
                             "2027-03-01T07:00:00+1", "2027-03-01T07:00:00 CET", "-027-03-01"}) {
        CHECK_MESSAGE(date_of(text) == "invalid", std::string(text));
    }
}

TEST_CASE("only the domain's own expiry events count") {
    const auto response = response_with(
        R"("events":[{"eventAction":"registration","eventDate":"?"},7,{"eventAction":"Expiration","eventDate":"2027-03-01"}],
           "entities":[{"roles":["registrar"],"events":[{"eventAction":"registrar expiration","eventDate":"2020-01-01"}]}])");
    CHECK(to_text(response.expiration.value()) == "2027-03-01T00:00:00Z");
    CHECK(!response.registrar_expiration);
    CHECK(!response_with(R"("events":[{"eventAction":"expiration","eventDate":"0001-01-01T00:00:00Z"}])").expiration);
    CHECK_THROWS_AS(response_with(R"("events":[{"eventAction":"expiration","eventDate":"soon"}])"), rdap::Failure);
}

TEST_CASE("status values in any spelling") {
    const auto response = response_with(
        R"("status":["Active","clientHold","PENDING_DELETE","server transfer prohibited https://icann.example/epp",3])");
    CHECK(joined(rdap::status_names(response.statuses.value()), ", ") ==
          "client hold, pending delete, server transfer prohibited");
    CHECK(response_with(R"("status":"active")").statuses == 0);
    CHECK(!response_with(R"("status":[])").statuses);
}

TEST_CASE("the registrar, and no contact") {
    const auto registrar = [](const std::string& entity) {
        const std::string contact = R"({"vcardArray":["vcard",[["fn",{},"text","A Person"]]]})";
        return response_with(R"("entities":[)" + contact + "," + entity + "]").registrar.text();
    };
    const std::string id = R"("publicIds":[{"type":"IANA Registrar ID","identifier":"9001"}])";
    CHECK(registrar(R"({"roles":["Registrar"],"vcardArray":["vcard",[["org",{},"text","A\u001bB"]]]})") == "AB");
    CHECK(registrar(R"({"roles":["registrar"],"vcardArray":[["version"],[]],)" + id + "}") == "IANA ID 9001");
    CHECK(registrar("{" + id + "}") == "IANA ID 9001");
    CHECK(registrar(R"({"roles":["registrant"],"vcardArray":["vcard",[["fn",{},"text","Holder"]]]})").empty());
}

TEST_CASE("what is not an answer about the domain") {
    for (const std::string& body : std::vector<std::string>{
             "", "<html>", "[]", "{}", R"({"ldhName":"other.test"})", R"({"ldhName":"example.test","errorCode":500})",
             R"({"ldhName":"example.test","objectClassName":"nameserver"})", std::string(400'000, '[')}) {
        CHECK_THROWS_AS(rdap::parse_domain_response(body, Name("example.test")), rdap::Failure);
    }
}

TEST_CASE("a bootstrap file") {
    const auto servers = rdap::parse_bootstrap(
        R"({"services":[[["Test","co.example"],["http://a.test/","https://B.test/v1"]],[["bad"],["ftp://c.test/"]],7]})");
    CHECK(servers.size() == 2);
    CHECK(servers.at(Name("test")).host == "b.test");
    CHECK(servers.at(Name("co.example")).text.ends_with("/v1/"));
    for (const char* content : {"", "{}", R"({"services":[]})"}) {
        CHECK_THROWS_AS(rdap::parse_bootstrap(content), rdap::Failure);
    }
}

TEST_CASE("the registrable domain") {
    const auto domain = [](const char* zone) { return rdap::registrable_domain(Name(zone)).value_or(Name()).text(); };
    CHECK(domain("a.b.example.org") == "example.org");
    CHECK(domain("www.example.co.uk") == "example.co.uk");
    CHECK(domain("example.github.io") == "github.io");
    for (const char* zone : {".", "org", "co.uk", "2.0.192.in-addr.arpa", "8.b.d.0.1.0.0.2.ip6.arpa", "a/b.test"}) {
        CHECK_MESSAGE(domain(zone) == ".", std::string(zone));
    }
}

TEST_CASE("a stored registration keeps its meaning") {
    const std::string stored =
        R"({"changes":{"lock_removed":7,"locks_before":["locked"],"registrar_before":{"iana_id":1,"name":"A"},)"
        R"("registrar_changed":6},"configured_expiry":5,"fetched":1,"registrar":{"iana_id":2,"name":"B"},)"
        R"("registrar_expiry":3,"registrar_fetched":2,"registry_expiry":4,"state":"registered",)"
        R"("status":["client hold"],"vanished":true})";
    const rdap::Registration read = rdap::deserialize(stored).value();
    CHECK(read.expiry()->time == WallTime(3s));
    CHECK(read.statuses == rdap::status::client_hold);
    CHECK(rdap::serialize(read) == stored);
    CHECK(!rdap::deserialize(R"({"state":"other"})"));
}

}  // namespace
}  // namespace zonewarden::testing
