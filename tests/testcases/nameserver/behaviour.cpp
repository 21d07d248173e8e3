// Nameserver01, 03 to 09 and 15: how servers treat ordinary queries.
#include "tests/support/scenario.hpp"

namespace zonewarden::testing {
namespace {

Quirk on_foreign_names(const Quirk& quirk) {
    return [quirk](Exchange& exchange) {
        if (!exchange.name().is_within(Name("test")) && exchange.question.rrclass == RrClass::in) quirk(exchange);
    };
}

Quirk on_apex(RrType type, const Quirk& quirk) {
    return [type, quirk](Exchange& exchange) {
        if (exchange.asks(type, "example.test")) quirk(exchange);
    };
}

// For the one of the two spellings of "www" that starts in upper case.
Quirk on_capital_w(const Quirk& quirk) {
    return [quirk](Exchange& exchange) {
        if (exchange.query.spelling.starts_with("\3W")) quirk(exchange);
    };
}

Quirk tells_version(const std::string& data, RrClass rrclass = RrClass::ch) {
    return [data, rrclass](Exchange& exchange) {
        if (!exchange.asks(RrType::txt, "version.bind")) return;
        exchange.answer({"version.bind. TXT " + data});
        exchange.reply.answer.front().rrclass = rrclass;
    };
}

}  // namespace

TEST_CASE("Nameserver01") {
    play("nameserver01",
         {
             {"refuses foreign names", "NO_RECURSOR", [](World&, Zone&) {}},
             {"resolves them when asked to", "IS_A_RECURSOR NO_RECURSOR",
              [](World&, Zone& zone) {
                  zone.ns(2).quirk(on_foreign_names([](Exchange& e) {
                      e.reply.ra = e.query.rd;
                      if (e.query.rd) e.fail(Rcode::nxdomain);
                  }));
              }},
             {"denies them without recursion", "NO_RECURSOR",
              [](World&, Zone& zone) { zone.ns(2).quirk(on_foreign_names(quirks::rcode(Rcode::nxdomain))); }},
             {"refuses them with the RA flag", "NO_RECURSOR",
              [](World&, Zone& zone) { zone.ns(2).quirk([](Exchange& e) { e.reply.ra = true; }); }},
             {"a time-out proves nothing", "",
              [](World&, Zone& zone) {
                  for (NameServer* server : zone.servers()) server->quirk(on_foreign_names(quirks::silent));
              }},
         },
         Level::info);
}

TEST_CASE("Nameserver03") {
    play("nameserver03",
         {
             {"refused", "AXFR_FAILURE", [](World&, Zone&) {}},
             {"the first message is enough", "AXFR_AVAILABLE AXFR_FAILURE",
              [](World&, Zone& zone) {
                  zone.ns(2).quirk(quirks::on(RrType::axfr, [](Exchange& e) {
                      e.answer({"example.test. SOA a.test. b.test. 1 2 3 4 5"});
                      e.more = [wire = e.wire()] { return std::optional(wire); };
                  }));
              }},
             {"another zone's SOA", "AXFR_FAILURE",
              [](World&, Zone& zone) {
                  zone.ns(2).quirk(
                      quirks::on(RrType::axfr, [](Exchange& e) { e.answer({"test. SOA a.test. b.test. 1 2 3 4 5"}); }));
              }},
         },
         Level::info);
}

TEST_CASE_FIXTURE(Example, "Nameserver04") {
    CHECK(check("nameserver04").tags(Level::info) == "SAME_SOURCE_IP");

    zone.ns(2).quirk(quirks::on(Family::ipv4, [](Exchange& e) { e.source = IpAddress("46.0.0.9"); }));
    const auto outcome = check("nameserver04");
    CHECK(outcome.tags(Level::info) == "DIFFERENT_SOURCE_IP");
    CHECK(outcome.arg("DIFFERENT_SOURCE_IP", "address") == zone.ns(2).ipv4().text());
    CHECK(outcome.arg("DIFFERENT_SOURCE_IP", "source") == "46.0.0.9");
}

TEST_CASE("Nameserver05") {
    play("nameserver05",
         {
             {"no address at the apex", "AAAA_WELL_PROCESSED", [](World&, Zone&) {}},
             {"an address at the apex", "AAAA_WELL_PROCESSED", [](World&, Zone& zone) { zone.add("@ AAAA 2a0f::1"); }},
             {"a silent server drops nothing in particular", "AAAA_WELL_PROCESSED",
              [](World&, Zone& zone) { zone.ns(2).quirk(quirks::silent); }},
             {"lame", "A_UNEXPECTED_RCODE AAAA_WELL_PROCESSED", [](World&, Zone& zone) { zone.ns(2).forget(zone); }},
             {"drops AAAA", "AAAA_QUERY_DROPPED",
              [](World&, Zone& zone) { zone.ns(2).quirk(on_apex(RrType::aaaa, quirks::silent)); }},
             {"denies the name", "AAAA_UNEXPECTED_RCODE",
              [](World&, Zone& zone) { zone.ns(2).quirk(on_apex(RrType::aaaa, quirks::rcode(Rcode::nxdomain))); }},
             {"four bytes of data", "AAAA_BAD_RDATA",
              [](World&, Zone& zone) {
                  zone.add("@ AAAA 2a0f::1");
                  zone.ns(2).quirk(on_apex(RrType::aaaa, [](Exchange& e) { e.reply.answer.at(0).data.resize(4); }));
              }},
         },
         Level::info);
}

TEST_CASE("Nameserver06") {
    play("nameserver06",
         {
             {"healthy", "CAN_BE_RESOLVED", [](World&, Zone&) {}},
             {"one family is enough", "CAN_BE_RESOLVED",
              [](World& world, Zone& zone) {
                  zone.add_ns(world.add_server("ns3.example.test", {IpAddress("2a0f::53")}));
              }},
             {"a name in the zone does not exist", "CAN_NOT_BE_RESOLVED",
              [](World&, Zone& zone) { zone.add("@ NS typo"); }},
             {"a name in the delegation does not exist", "CAN_NOT_BE_RESOLVED",
              [](World&, Zone& zone) { zone.parent().add("example NS ns.gone"); }},
             {"none exists", "NO_RESOLUTION", [](World&, Zone& zone) { zone.parent().set("example NS ns.gone"); }},
         },
         Level::info);
}

TEST_CASE_FIXTURE(Example, "Nameserver07") {
    CHECK(check("nameserver07").tags(Level::info) == "NO_UPWARD_REFERRAL");
    CHECK(world.check(Name(), "nameserver07").tags(Level::info) == "UPWARD_REFERRAL_IRRELEVANT");

    zone.ns(2).quirk(on_foreign_names([](Exchange& e) {
        e.fail(Rcode::noerror);
        e.reply.authority = {Record::parse(". NS a.root.test.")};
    }));
    const auto outcome = check("nameserver07");
    CHECK(outcome.tags(Level::info) == "UPWARD_REFERRAL");
    CHECK(outcome.servers("UPWARD_REFERRAL") == zone.ns(2).servers());
}

TEST_CASE_FIXTURE(Example, "Nameserver08") {
    CHECK(check("nameserver08").tags(Level::info) == "QNAME_CASE_SENSITIVE");

    zone.ns(2).quirk(quirks::on(Family::ipv4, [](Exchange& e) { e.reply.spelling.clear(); }));
    const auto outcome = check("nameserver08");
    CHECK(outcome.addresses("QNAME_CASE_INSENSITIVE") == Addresses{zone.ns(2).ipv4()});
    CHECK(outcome.arg("QNAME_CASE_INSENSITIVE", "domain") == "WwW.eXaMpLe.TeSt");
}

TEST_CASE("Nameserver09") {
    play("nameserver09",
         {
             {"healthy", "CASE_QUERIES_RESULTS_OK", [](World&, Zone&) {}},
             {"another RCODE", "CASE_QUERY_DIFFERENT_RC CASE_QUERIES_RESULTS_DIFFER",
              [](World&, Zone& zone) { zone.ns(2).quirk(on_capital_w(quirks::rcode(Rcode::nxdomain))); }},
             {"an answer for one spelling", "CASE_QUERY_DIFFERENT_ANSWER CASE_QUERIES_RESULTS_DIFFER",
              [](World&, Zone& zone) {
                  zone.ns(2).quirk(on_capital_w([](Exchange& e) { e.answer({"www.example.test. CNAME a.test."}); }));
              }},
             {"another CNAME target", "CASE_QUERY_DIFFERENT_ANSWER CASE_QUERIES_RESULTS_DIFFER",
              [](World&, Zone& zone) {
                  zone.remove("www");
                  zone.add("www CNAME b.test.");
                  zone.ns(2).quirk(on_capital_w([](Exchange& e) { e.answer({"www.example.test. CNAME a.test."}); }));
              }},
             {"a time-out is no difference", "CASE_QUERY_NO_ANSWER",
              [](World&, Zone& zone) { zone.ns(2).quirk(on_capital_w(quirks::silent)); }},
             {"order, case, TTL and serial do not count", "CASE_QUERIES_RESULTS_OK",
              [](World&, Zone& zone) {
                  zone.remove("www");
                  zone.add("www CNAME example.test.");
                  zone.ns(2).quirk(on_capital_w([](Exchange& e) {
                      e.answer(
                          {"example.test. 5 SOA a.test. b.test. 9 2 3 4 5", "www.example.test. 5 CNAME example.test."});
                      quirks::upper_case(e);
                  }));
              }},
             {"a traffic manager takes turns", "CASE_QUERIES_RESULTS_OK",
              [](World&, Zone& zone) {
                  zone.ns(2).quirk([turn = 0](Exchange& e) mutable {
                      if (!e.asks(RrType::soa, "www.example.test")) return;
                      e.answer({"www.example.test. CNAME site" + std::to_string(turn++ % 3) + ".test."});
                  });
              }},
         },
         Level::info);
}

TEST_CASE("Nameserver15") {
    play("nameserver15",
         {
             {"refused", "", [](World&, Zone&) {}},
             {"blank", "", [](World&, Zone& zone) { zone.ns(2).quirk(tells_version("\" \\009\"")); }},
             {"a silent server is not asked", "", [](World&, Zone& zone) { zone.ns(2).quirk(quirks::silent); }},
             {"dropped", "N15_ERROR_ON_VERSION_QUERY",
              [](World&, Zone& zone) { zone.ns(2).quirk(quirks::on(RrType::txt, quirks::silent)); }},
             {"SERVFAIL", "N15_ERROR_ON_VERSION_QUERY",
              [](World&, Zone& zone) { zone.ns(2).quirk(quirks::on(RrType::txt, quirks::rcode(Rcode::servfail))); }},
             {"class IN", "N15_SOFTWARE_VERSION N15_WRONG_CLASS",
              [](World&, Zone& zone) { zone.ns(2).quirk(tells_version("9", RrClass::in)); }},
         });
}

TEST_CASE_FIXTURE(Example, "Nameserver15 joins and trims the version, and keeps it text") {
    zone.ns(2).quirk(tells_version(R"(" dns" "d \027[1m ")"));
    const auto outcome = check("nameserver15");
    CHECK(outcome.arg("N15_SOFTWARE_VERSION", "string") == R"(dnsd \027[1m)");
    CHECK(outcome.servers("N15_SOFTWARE_VERSION") == zone.ns(2).servers());
    CHECK(outcome.servers("N15_NO_VERSION_REVEALED") == zone.ns(1).servers());
}

TEST_CASE_FIXTURE(Example, "Nameserver15 makes no new finding of an upgrade") {
    for (NameServer* server : zone.servers()) server->quirk(tells_version("v1"));
    const Outcome before = check("nameserver15");
    zone.ns(2).quirk(tells_version("v2"));
    const Outcome after = check("nameserver15");
    CHECK(after.arg("N15_SOFTWARE_VERSION", "string") == "v1; v2");
    CHECK(after.finding("N15_SOFTWARE_VERSION").identity() == before.finding("N15_SOFTWARE_VERSION").identity());
    CHECK(after.servers("N15_SOFTWARE_VERSION") == before.servers("N15_SOFTWARE_VERSION"));
}

}  // namespace zonewarden::testing
