// The verdict of a validating resolver.
#include <fstream>

#include "tests/testcases/dnssec/styles.hpp"

namespace zonewarden::testing {

using namespace styles;

namespace {

Signing opting_out() { return {.nsec3 = Nsec3Param{1, 1}}; }

// "domain rrtype" of the broken link.
std::string broken_link(World& world, const Zone& zone) {
    const Outcome outcome = world.check(zone, "chain01");
    return outcome.arg("CHAIN_BOGUS", "domain") + " " + outcome.arg("CHAIN_BOGUS", "rrtype");
}

// Has the parent answer the zone's DS query with the signed records that it sends about another name.
void replay_denial(World& world, Zone& zone, std::string_view other) {
    Exchange exchange{.question = {Name(other), RrType::ds}};
    exchange.query.edns = Edns{.dnssec_ok = true};
    world.zone("test").respond(exchange, true);
    zone.parent().quirk([name = zone.name(), proof = exchange.reply.authority](Exchange& asked) {
        if (!asked.asks(RrType::ds) || asked.name() != name) return;
        asked.answer({});
        asked.reply.authority = proof;
    });
}

}  // namespace

TEST_CASE("Chain01: secure") {
    const std::initializer_list<Scenario> scenarios{
        {"signed", "CHAIN_SECURE", [](World&, Zone& zone) { zone.sign(); }},
        {"a spare DS", "CHAIN_SECURE",
         [](World&, Zone& zone) {
             zone.resign();
             zone.set_ds({ksk(13, 1).ds(zone.name()), ksk().ds(zone.name())});
         }},
        {"SHA-1 alone", "CHAIN_SECURE",
         [](World&, Zone& zone) {
             zone.resign();
             zone.set_ds({ksk().ds(zone.name(), 1)});
         }},
        {"an idle algorithm", "CHAIN_SECURE", [](World&, Zone& zone) { zone.sign({.standby = {zsk(15)}}); }},
        {"one signature is enough", "CHAIN_SECURE",
         [](World&, Zone& zone) { sign_with(zone, RrType::soa, {.keys = Keys{zsk(), zsk(13, 7)}}); }},
        {"one bad server", "CHAIN_SECURE",
         [](World&, Zone& zone) {
             zone.sign();
             zone.on(1).resign({.signatures = expired()});
         }},
        {"one unsigned server", "CHAIN_SECURE",
         [](World&, Zone& zone) {
             zone.sign();
             zone.on(1).unsign();
         }},
        {"one silent server", "CHAIN_SECURE",
         [](World&, Zone& zone) {
             zone.sign();
             zone.ns(1).quirk(quirks::silent);
         }},
        {"one bad parent server", "CHAIN_SECURE",
         [](World&, Zone& zone) {
             zone.sign();
             zone.parent().on(1).resign({.signatures = corrupt()});
         }},
        {"one silent root server", "CHAIN_SECURE",
         [](World& world, Zone& zone) {
             zone.sign();
             world.root().ns(1).quirk(quirks::silent);
         }},
        {"without IPv4", "CHAIN_SECURE",
         [](World& world, Zone& zone) {
             zone.sign();
             world.settings.profile.ipv4 = false;
         }},
    };
    play("chain01", scenarios, Level::info);
}

TEST_CASE("Chain01: insecure") {
    const std::initializer_list<Scenario> scenarios{
        {"NSEC proves no DS", "CHAIN_INSECURE", [](World&, Zone& zone) { zone.parent().sign(); }},
        {"NSEC3 proves no DS", "CHAIN_INSECURE",
         [](World&, Zone& zone) { zone.parent().sign({.nsec3 = Nsec3Param{1, 0, 3, "salt"}}); }},
        {"opt-out", "CHAIN_INSECURE", [](World&, Zone& zone) { zone.parent().sign(opting_out()); }},
        {"too many iterations", "CHAIN_INSECURE",
         [](World&, Zone& zone) { zone.parent().sign({.nsec3 = Nsec3Param{1, 0, 65535}}); }},
        {"bad signatures without a DS", "CHAIN_INSECURE",
         [](World&, Zone& zone) { zone.resign({.signatures = corrupt()}); }},
        {"the parent has no DS", "CHAIN_INSECURE",
         [](World&, Zone& zone) {
             zone.sign({.signatures = corrupt()});
             zone.parent().set_ds({});
         }},
        {"unknown algorithm", "CHAIN_INSECURE", [](World&, Zone& zone) { zone.sign(unsupported()); }},
        {"unknown digest type", "CHAIN_INSECURE", [](World&, Zone& zone) { zone.set_ds({ksk().ds(zone.name(), 6)}); }},
    };
    play("chain01", scenarios, Level::info);
}

TEST_CASE_FIXTURE(Example, "Chain01 names the broken link in the zone") {
    zone.sign();
    std::string link = "example.test DNSKEY";
    SUBCASE("no keys") { zone.unsign(); }
    SUBCASE("other keys") { zone.resign({.keys = {ksk(13, 1), zsk()}}); }
    SUBCASE("wrong digest") { zone.set_ds({wrong_digest(ksk().ds(zone.name()))}); }
    SUBCASE("SHA-1 does not make up for SHA-256") {
        zone.set_ds({ksk().ds(zone.name(), 1), wrong_digest(ksk().ds(zone.name()))});
    }
    SUBCASE("the key with the DS does not sign") { zone.set_signatures(RrType::dnskey, {.keys = Keys{zsk()}}); }
    SUBCASE("unsigned keys") { zone.set_signatures(RrType::dnskey, absent()); }
    SUBCASE("the only server that answers is bad") {
        zone.set_signatures(RrType::dnskey, future());
        zone.ns(1).quirk(quirks::silent);
    }
    SUBCASE("an unknown algorithm does not excuse the SOA") {
        zone.sign({.standby = {claiming(17, zsk())}, .by_type = {{RrType::soa, {.keys = Keys{claiming(17, zsk())}}}}});
        link = "example.test SOA";
    }
    CHECK(broken_link(world, zone) == link);
}

TEST_CASE_FIXTURE(Example, "Chain01 gives the reason and the servers") {
    sign_with(zone, RrType::soa, expired());
    const Outcome outcome = check("chain01");
    CHECK(outcome.arg("CHAIN_BOGUS", "reason") == "its signature has expired");
    CHECK(outcome.servers("CHAIN_BOGUS").size() == 4);
}

TEST_CASE_FIXTURE(Example, "Chain01 names the broken link above the zone, signed or not") {
    zone.parent().sign({.signatures = corrupt(), .by_type = {{RrType::dnskey, {}}}});
    CHECK(broken_link(world, zone) == "example.test DS");
    zone.sign();
    CHECK(broken_link(world, zone) == "example.test DS");
    zone.parent().set_signatures(RrType::dnskey, expired());
    CHECK(broken_link(world, zone) == "test DNSKEY");
    world.root().set_signatures(RrType::ds, absent());
    CHECK(broken_link(world, zone) == "test DS");
    world.settings.trust_anchors = {ksk(13, 9).ds(Name())};
    CHECK(broken_link(world, zone) == ". DNSKEY");
}

TEST_CASE_FIXTURE(Example, "Chain01 accepts no faulty proof that there is no DS") {
    Zone& parent = zone.parent();
    SUBCASE("none at all") {
        parent.quirk([](Exchange& exchange) {
            exchange.strip(RrType::nsec);
            exchange.strip(RrType::nsec3);
        });
    }
    SUBCASE("expired NSEC3") { parent.sign({.nsec3 = plain_nsec3, .by_type = {{RrType::nsec3, expired()}}}); }
    SUBCASE("unsigned opt-out") { parent.sign({.nsec3 = Nsec3Param{1, 1}, .by_type = {{RrType::nsec3, absent()}}}); }
    SUBCASE("unsigned excess of iterations") {
        parent.sign({.nsec3 = Nsec3Param{1, 0, 500}, .by_type = {{RrType::nsec3, absent()}}});
    }
    SUBCASE("unknown hash algorithm") { parent.sign({.nsec3 = Nsec3Param{2}}); }
    SUBCASE("another delegation's") {
        world.add_zone("other.test");
        replay_denial(world, zone, "other.test");
    }
    SUBCASE("that the name does not exist") {
        parent.sign({.nsec3 = plain_nsec3});
        zone.undelegate();
        replay_denial(world, zone, "example.test");
        zone.delegate_to(zone.servers());
    }
    SUBCASE("that the name is not delegated") {
        zone.undelegate();
        parent.add("example TXT here");
        replay_denial(world, zone, "example.test");
        zone.delegate_to(zone.servers());
    }
    CHECK(broken_link(world, zone) == "example.test DS");
}

TEST_CASE_FIXTURE(Example, "Chain01 passes through several zones and the names between them") {
    Signing signing;
    SUBCASE("NSEC") {}
    SUBCASE("NSEC3") { signing.nsec3 = plain_nsec3; }
    SUBCASE("opt-out") { signing = opting_out(); }
    zone.sign(signing);
    zone.add("alias CNAME www");
    Zone& deep = world.add_zone("a.empty.www.alias.example.test");
    deep.sign();
    Zone& deeper = world.add_zone("b.a.empty.www.alias.example.test", zone.servers());
    deeper.sign();
    CHECK(world.check(deeper, "chain01").tags(Level::info) == "CHAIN_SECURE");
    deep.set_ds({});
    CHECK(world.check(deeper, "chain01").arg("CHAIN_INSECURE", "domain") == deep.name().text());
    zone.set_signatures(RrType::dnskey, corrupt());
    CHECK(broken_link(world, deeper) == "example.test DNSKEY");
}

TEST_CASE_FIXTURE(Example, "Chain01 validates the root zone itself") {
    CHECK(world.check(world.root(), "chain01").has("CHAIN_SECURE"));
}

TEST_CASE_FIXTURE(Example, "Chain01 gives no verdict on silence") {
    zone.sign();
    SUBCASE("the zone") { zone.quirk(quirks::on(RrType::dnskey, quirks::silent)); }
    SUBCASE("the parent") { zone.parent().quirk(quirks::on(RrType::ds, quirks::rcode(Rcode::servfail))); }
    SUBCASE("the root") { world.root().quirk(quirks::on(RrType::dnskey, quirks::silent)); }
    const Outcome outcome = check("chain01");
    CHECK(outcome.tags(Level::info) == "");
    CHECK(outcome.result("chain01").completion == Completion::skipped);
}

TEST_CASE_FIXTURE(Example, "Chain01 needs an anchor and a delegation") {
    zone.sign({.signatures = corrupt()});
    SUBCASE("a private root") { world.settings.trust_anchors.clear(); }
    SUBCASE("an undelegated test") { world.options.given_servers = zone.ns(1).servers(); }
    CHECK(check("chain01").result("chain01").completion == Completion::not_applicable);
}

TEST_CASE_FIXTURE(Example, "Chain01 asks nothing new about the zone itself") {
    SUBCASE("unsigned") {}
    SUBCASE("signed") { zone.sign(); }
    int asked = 0;
    const Quirk count = [&](Exchange& exchange) { asked += exchange.name() == zone.name() ? 1 : 0; };
    zone.quirk(count);
    zone.parent().quirk(count);
    check("dnssec");
    const int without_chain = std::exchange(asked, 0);
    check("dnssec chain");
    CHECK(asked == without_chain);
}

TEST_CASE("The built-in trust anchors are those of Debian's dns-root-data") {
    std::vector<Ds> published;
    std::ifstream file("/usr/share/dns/root.ds");
    for (std::string line; std::getline(file, line);) published.push_back(Records{Record::parse(line)}.get<Ds>().at(0));
    const Settings settings{.root = {{Name("a.root-servers.net"), IpAddress("192.0.2.1")}}};
    REQUIRE(!published.empty());
    for (const Ds& ds : published) CHECK(contains(settings.anchors_in_force(), ds));
}

}  // namespace zonewarden::testing
