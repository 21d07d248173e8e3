// DNSSEC20 and 23.
#include "tests/support/scenario.hpp"

namespace zonewarden::testing::denial_chains {
namespace {

// A load balancer in front of the signer, which adds an address at the apex.
void add_unlisted_address(Exchange& exchange) {
    if (exchange.asks(RrType::a, "example.test")) exchange.answer({"example.test. A 46.0.0.1"});
}

void strip_denials(Exchange& exchange) {
    exchange.strip(RrType::nsec);
    exchange.strip(RrType::nsec3);
}

bool is_probe(const Exchange& exchange) { return exchange.name().text().starts_with("xn--"); }

// Replaces the proof for the name that DNSSEC23 asks about.
void deny_with(Zone& zone, const std::vector<std::string>& lines) {
    zone.quirk([lines](Exchange& exchange) {
        if (!is_probe(exchange)) return;
        exchange.reply.authority.clear();
        for (const std::string& line : lines)
            exchange.reply.authority.push_back(Record::parse(line, Name("example.test")));
    });
}

// An NSEC3 record between two hashes, each one digit repeated.
std::string range(char owner, char next, const std::string& parameters = "1 0 0 -") {
    return std::string(32, owner) + " NSEC3 " + parameters + " " + std::string(32, next) + " A";
}

void deny_with_nsec3(Zone& zone, const std::vector<std::string>& lines) {
    zone.sign({.nsec3 = plain_nsec3});
    deny_with(zone, lines);
}

}  // namespace

TEST_CASE("DNSSEC20") {
    play(
        "dnssec20",
        {
            {"NSEC", "DS20_BITMAP_OK", [](World&, Zone& zone) { zone.sign(); }},
            {"NSEC3", "DS20_BITMAP_OK",
             [](World&, Zone& zone) {
                 zone.sign({.nsec3 = Nsec3Param{.hash_algorithm = 1, .iterations = 2, .salt = "s"}});
             }},
            {"unsigned", "DS20_NO_DNSSEC", [](World&, Zone&) {}},
            {"NSEC omits a type", "DS20_NSEC_BITMAP_MISMATCHES_RRTYPE",
             [](World&, Zone& zone) {
                 zone.sign();
                 zone.ns(2).quirk(add_unlisted_address);
             }},
            {"NSEC3 omits a type", "DS20_NSEC3_BITMAP_MISMATCHES_RRTYPE",
             [](World&, Zone& zone) {
                 zone.sign({.nsec3 = plain_nsec3});
                 zone.ns(2).quirk(add_unlisted_address);
             }},
            {"an on-line signer lists too much, in the authority section", "DS20_BITMAP_OK",
             [](World&, Zone& zone) {
                 zone.sign();
                 zone.quirk(quirks::on(RrType::nsec, [](Exchange& e) {
                     e.answer({});
                     e.reply.authority = {Record::parse("example.test. NSEC \\000.example.test. A NS SOA MX TXT AAAA")};
                 }));
             }},
            {"no denial records", "DS20_BITMAP_OK DS20_NO_BITMAP",
             [](World&, Zone& zone) {
                 zone.sign();
                 zone.ns(2).quirk(strip_denials);
             }},
            {"a time-out is not a missing bitmap", "DS20_BITMAP_OK",
             [](World&, Zone& zone) {
                 zone.sign({.nsec3 = plain_nsec3});
                 zone.ns(2).quirk(quirks::on(RrType::nsec, quirks::silent));
             }},
        },
        Level::info);
}

TEST_CASE("DNSSEC23 with NSEC") {
    constexpr std::string_view fine = "DS23_DENIAL_PROOF_CONSISTENT";
    play("dnssec23",
         {
             {"healthy", fine, [](World&, Zone& zone) { zone.sign(); }},
             {"unsigned", "", [](World&, Zone&) {}},
             {"a wildcard", fine,
              [](World&, Zone& zone) {
                  zone.add("* A 46.0.0.1");
                  zone.sign();
              }},
             {"no proof", "DS23_NO_DENIAL_PROOF",
              [](World&, Zone& zone) {
                  zone.sign();
                  zone.ns(2).quirk(strip_denials);
              }},
             {"a wildcard without proof", "DS23_NO_DENIAL_PROOF",
              [](World&, Zone& zone) {
                  zone.add("* A 46.0.0.1");
                  zone.sign();
                  zone.quirk(strip_denials);
              }},
             {"a wildcard that an on-line signer signs as the name itself", "",
              [](World&, Zone& zone) {
                  zone.add("* A 46.0.0.1");
                  zone.sign();
                  zone.set_signatures(RrType::a, {.edit = [](Rrsig& signature) { signature.labels = 3; }});
                  zone.quirk(strip_denials);
              }},
             {"compact denial", fine,
              [](World&, Zone& zone) {
                  zone.sign();
                  deny_with(zone, {"xn--zonewarden-dnssec23 NSEC \\000.xn--zonewarden-dnssec23 RRSIG NSEC"});
              }},
             {"ranges that touch", fine,
              [](World&, Zone& zone) {
                  zone.sign();
                  deny_with(zone,
                            {"@ NSEC www A", "www NSEC @ A", "www NSEC @ A", "a.other.test. NSEC z.other.test. A"});
              }},
             {"ranges that overlap in canonical order", "DS23_NSEC_RANGES_OVERLAP",
              [](World&, Zone& zone) {
                  zone.sign();
                  deny_with(zone, {"@ NSEC mail A", "z.b NSEC @ A"});
              }},
         },
         Level::info);
}

TEST_CASE("DNSSEC23 with NSEC3") {
    constexpr std::string_view fine = "DS23_DENIAL_PROOF_CONSISTENT";
    play("dnssec23",
         {
             {"healthy", fine, [](World&, Zone& zone) { zone.sign({.nsec3 = plain_nsec3}); }},
             {"ranges that touch, some with opt-out", fine,
              [](World&, Zone& zone) {
                  deny_with_nsec3(zone, {range('1', '5'), range('5', 'a', "1 1 0 -"), range('a', '1')});
              }},
             {"overlap", "DS23_NSEC3_RANGES_OVERLAP",
              [](World&, Zone& zone) { deny_with_nsec3(zone, {range('1', 'a'), range('5', '7')}); }},
             {"overlap across the end of the chain", "DS23_NSEC3_RANGES_OVERLAP",
              [](World&, Zone& zone) { deny_with_nsec3(zone, {range('v', '5'), range('1', '3')}); }},
             {"the same end", "DS23_NSEC3_DUPLICATE_NEXT",
              [](World&, Zone& zone) { deny_with_nsec3(zone, {range('1', 'a'), range('5', 'a')}); }},
             {"two chains", "DS23_NSEC3_MIXED_PARAMETERS",
              [](World&, Zone& zone) { deny_with_nsec3(zone, {range('1', 'a'), range('5', '7', "1 0 0 ab")}); }},
             {"another chain is published", "DS23_NSEC3_CHAIN_NOT_PUBLISHED",
              [](World&, Zone& zone) { deny_with_nsec3(zone, {range('1', 'a', "1 0 1 -")}); }},
             {"a time-out is not an unpublished chain", fine,
              [](World&, Zone& zone) {
                  zone.sign({.nsec3 = plain_nsec3});
                  zone.quirk(quirks::on(RrType::nsec3param, quirks::silent));
              }},
             {"a change of parameters", "DS23_MULTIPLE_NSEC3PARAM DS23_DENIAL_PROOF_CONSISTENT",
              [](World&, Zone& zone) {
                  zone.sign({.nsec3 = plain_nsec3});
                  zone.add("@ NSEC3PARAM 1 0 0 ab");
              }},
         },
         Level::info);
}

}  // namespace zonewarden::testing::denial_chains
