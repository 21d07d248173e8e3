// Transfers from a primary that misbehaves. tests/e2e/test_catalog.py has a real one, with TSIG.
#include "daemon/zones/catalog.hpp"

#include "tests/config/helpers.hpp"
#include "tests/support/fake_network.hpp"
#include "tests/support/virtual_clock.hpp"

namespace zonewarden::testing {
namespace {

using namespace std::chrono_literals;

constexpr std::string_view catalog_soa = "cat. 0 IN SOA invalid. invalid. 7 1 1 1 1";
constexpr std::string_view catalog_version = "version.cat. 0 IN TXT \"2\"";
constexpr std::string_view catalog_member = "m1.zones.cat. 0 IN PTR b.org.";

Bytes transfer_message(std::string_view record) {
    return Message{.qr = true, .answer = {Record::parse(record)}}.encode();
}

struct Primary {
    // The members, or the cause of the failure.
    std::string fetch(FakeNetwork::Listener listener) {
        network.listen(source.primary, std::move(listener));
        const CatalogFetch fetched = clock.run(fetch_catalog(clock, network, source, limits));
        if (fetched.error.empty()) return names_text(fetched.members);
        CHECK(fetched.members.empty());
        return replaced(fetched.error, "cannot transfer the catalog cat from 192.0.2.1 port 53: ", "");
    }
    std::string fetch(std::initializer_list<std::string_view> records) {
        return fetch([records](Exchange& exchange) { exchange.answer(records); });
    }
    std::string fetch_endless(Duration gap) {
        return fetch([gap](Exchange& exchange) {
            exchange.answer({catalog_soa});
            exchange.gap = gap;
            exchange.more = [] { return transfer_message(catalog_member); };
        });
    }

    VirtualClock clock;
    FakeNetwork network{clock};
    CatalogSource source{.name = Name("cat"), .primary = IpAddress("192.0.2.1")};
    CatalogLimits limits;
};

}  // namespace

TEST_CASE_FIXTURE(Primary, "the members are the PTR records right below `zones`") {
    CHECK(fetch({catalog_soa, catalog_member, "m2.ZONES.cat. 0 IN PTR A.org.", "coo.m1.zones.cat. 0 IN PTR other.",
                 "group.m1.zones.cat. 0 IN TXT \"g\"", catalog_version, catalog_soa}) == "a.org b.org");
    CHECK(fetch({catalog_soa, catalog_version, catalog_soa}) == "");
}

TEST_CASE_FIXTURE(Primary, "a zone transfer delivers every record but the closing SOA, and returns the serial") {
    network.listen(source.primary,
                   [](Exchange& exchange) { exchange.answer({catalog_soa, catalog_member, catalog_soa}); });
    Records records;
    const auto keep = [&records](Record record) { records.push_back(std::move(record)); };
    CHECK(clock.run(transfer_zone(clock, network, {source.name, source.primary}, keep)) == 7);
    CHECK(records == Records{Record::parse(catalog_soa), Record::parse(catalog_member)});

    const auto refuse = [](const Record&) { throw std::length_error("full"); };
    CHECK_THROWS_AS(clock.run(transfer_zone(clock, network, {source.name, source.primary}, refuse)), std::length_error);
}

TEST_CASE_FIXTURE(Primary, "a broken catalog is not used") {
    CHECK(fetch({catalog_soa, catalog_member, catalog_soa}) == "it has no version record, so it is not a catalog zone");
    CHECK(fetch({catalog_soa, "version.cat. 0 IN TXT \"1\""}) == R"(its version is "1", not "2")");
    CHECK(fetch({catalog_soa, catalog_version, catalog_member, "m1.zones.cat. 0 IN PTR c.org.", catalog_soa}) ==
          R"(the member "m1" has several PTR records)");
    CHECK(fetch({catalog_soa, catalog_version, catalog_member, "m2.zones.cat. 0 IN PTR b.org.", catalog_soa}) ==
          "it lists b.org twice");
}

TEST_CASE_FIXTURE(Primary, "a broken transfer is not used") {
    CHECK(fetch({catalog_version}) == "the transfer does not start with the zone's SOA record");
    CHECK(fetch({catalog_soa, "cat. 0 IN SOA invalid. invalid. 8 1 1 1 1"}) ==
          "the serial changed during the transfer");
    CHECK(fetch({catalog_soa, catalog_soa, catalog_member}) == "records follow the closing SOA record");
    CHECK(fetch([](Exchange& exchange) { exchange.fail(Rcode::refused); }).starts_with("the server answered REFUSED"));
    CHECK(fetch([](Exchange& exchange) { exchange.close_port(); }) == "the connection was refused or closed");
    CHECK(fetch([](Exchange& exchange) { exchange.raw = Bytes(20, '\xFF'); }) == "the server sent a malformed message");
    CHECK(fetch([](Exchange& exchange) { exchange.reply.question = {Name("x"), RrType::a}; }) ==
          "the server answered another question");
    network.local_error = EMFILE;
    CHECK(fetch({catalog_soa}) == "this host failed: Too many open files");
}

TEST_CASE_FIXTURE(Primary, "a peer that stalls, drips or never stops meets a limit") {
    CHECK(fetch([](Exchange& exchange) { exchange.drop(); }) == "no whole message came for 10 s");
    CHECK(fetch_endless(9s) == "it did not end within 120 s");
    limits.members = 100;
    CHECK(fetch_endless(1ms) == "it is over the limit of 100 zones");
    limits.transfer.bytes = 1000;
    CHECK(fetch_endless(1ms) == "it is over the limit of 0 MB");
}

TEST_CASE_FIXTURE(Primary, "with a key, an unsigned or wrongly signed transfer is refused") {
    source.key = TsigKey{Name("key"), Name("hmac-sha256"), "secret"};
    CHECK(fetch({catalog_soa, catalog_version, catalog_soa}) == "the reply is not signed");
    // A signature made as for a request does not cover our request's MAC, so it could be a replay.
    const auto signed_with = [this](const TsigKey& key) {
        return fetch([&](Exchange& exchange) {
            exchange.raw = TsigExchange(key).sign(transfer_message(catalog_soa), clock.wall_time());
        });
    };
    CHECK(signed_with({Name("key"), Name("hmac-sha256"), "secret"}) == "the reply's TSIG signature is wrong");
    CHECK(signed_with({Name("other"), Name("hmac-sha256"), "secret"}) == "the reply is signed with another key");
}

}  // namespace zonewarden::testing
