#include "tests/support/scenario.hpp"

namespace zonewarden::testing {
namespace {

void add_cds(ZoneData& zone, const Ds& ds) {
    zone.add(Record{.owner = zone.name(), .type = RrType::cds, .ttl = 3600, .data = ds.encode()});
}

void add_cdnskey(ZoneData& zone, const Key& key) {
    zone.add(Record{.owner = zone.name(), .type = RrType::cdnskey, .ttl = 3600, .data = key.dnskey.encode()});
}

void announce(ZoneData& zone, const Key& key) {
    add_cds(zone, key.ds(zone.name()));
    add_cdnskey(zone, key);
}

void sign_and_announce(Zone& zone, const Signatures& signatures = {}) {
    zone.sign({.by_type = {{RrType::cds, signatures}, {RrType::cdnskey, signatures}}});
    announce(zone, ksk());
}

void ask_for_deletion(Zone& zone) { zone.add_all({"@ CDS 0 0 0 00", "@ CDNSKEY 0 3 0 AA=="}); }

Ds with_wrong_digest(Ds ds) {
    ds.digest.assign(ds.digest.size(), 'x');
    return ds;
}

}  // namespace

TEST_CASE("DNSSEC15 compares CDS with CDNSKEY, and the servers with each other") {
    play("dnssec15",
         {
             {"neither", "", [](World&, Zone& zone) { zone.sign(); }},
             {"both", "", [](World&, Zone& zone) { sign_and_announce(zone); }},
             {"deletion", "", [](World&, Zone& zone) { ask_for_deletion(zone); }},
             {"more digests, in any order", "",
              [](World&, Zone& zone) {
                  sign_and_announce(zone);
                  add_cds(zone, ksk().ds(zone.name(), 4));
                  add_cds(zone, ksk().ds(zone.name(), 200));
                  zone.ns(2).quirk(quirks::reversed);
              }},
             {"one server silent", "",
              [](World&, Zone& zone) {
                  sign_and_announce(zone);
                  zone.ns(2).quirk(quirks::silent);
              }},
             {"only CDS", "DS15_HAS_CDS_NO_CDNSKEY", [](World&, Zone& zone) { add_cds(zone, ksk().ds(zone.name())); }},
             {"only CDNSKEY", "DS15_HAS_CDNSKEY_NO_CDS", [](World&, Zone& zone) { add_cdnskey(zone, ksk()); }},
             {"on one server", "DS15_INCONSISTENT_CDS DS15_INCONSISTENT_CDNSKEY",
              [](World&, Zone& zone) { announce(zone.on(1), ksk()); }},
             {"one more key", "DS15_MISMATCH_CDS_CDNSKEY",
              [](World&, Zone& zone) {
                  announce(zone, ksk());
                  add_cdnskey(zone, zsk());
              }},
             {"wrong digest", "DS15_MISMATCH_CDS_CDNSKEY",
              [](World&, Zone& zone) {
                  add_cds(zone, with_wrong_digest(ksk().ds(zone.name())));
                  add_cdnskey(zone, ksk());
              }},
         });
}

TEST_CASE("DNSSEC16 and DNSSEC17 compare CDS and CDNSKEY with the keys") {
    play("dnssec16 dnssec17",
         {
             {"healthy", "", [](World&, Zone& zone) { sign_and_announce(zone); }},
             {"deletion", "",
              [](World&, Zone& zone) {
                  zone.sign();
                  ask_for_deletion(zone);
              }},
             {"mixed deletion", "DS16_MIXED_DELETE_CDS DS17_MIXED_DELETE_CDNSKEY",
              [](World&, Zone& zone) {
                  sign_and_announce(zone);
                  ask_for_deletion(zone);
              }},
             {"no keys", "DS16_CDS_WITHOUT_DNSKEY DS17_CDNSKEY_WITHOUT_DNSKEY",
              [](World&, Zone& zone) { announce(zone, ksk()); }},
             {"keys withheld", "DS16_CDS_WITHOUT_DNSKEY DS17_CDNSKEY_WITHOUT_DNSKEY",
              [](World&, Zone& zone) {
                  sign_and_announce(zone);
                  zone.ns(2).quirk([](Exchange& exchange) { exchange.strip(RrType::dnskey); });
              }},
             {"a failure is not a lack of keys", "",
              [](World&, Zone& zone) {
                  sign_and_announce(zone);
                  zone.ns(2).quirk(quirks::on(RrType::dnskey, quirks::rcode(Rcode::servfail)));
              }},
             {"a time-out is not a lack of keys", "",
              [](World&, Zone& zone) {
                  sign_and_announce(zone);
                  zone.ns(2).quirk(quirks::on(RrType::dnskey, quirks::silent));
              }},
             {"unpublished key", "DS16_CDS_MATCHES_NO_DNSKEY DS17_CDNSKEY_MATCHES_NO_DNSKEY",
              [](World&, Zone& zone) {
                  zone.sign();
                  announce(zone, ksk(13, 1));
              }},
             {"wrong digest", "DS16_CDS_MATCHES_NO_DNSKEY",
              [](World&, Zone& zone) {
                  zone.sign();
                  add_cds(zone, with_wrong_digest(ksk().ds(zone.name())));
              }},
             {"zone-signing key",
              "DS16_CDS_MATCHES_NON_SEP_DNSKEY DS16_CDS_NOT_SIGNED_BY_CDS DS16_DNSKEY_NOT_SIGNED_BY_CDS "
              "DS17_CDNSKEY_IS_NON_SEP DS17_CDNSKEY_NOT_SIGNED_BY_CDNSKEY DS17_DNSKEY_NOT_SIGNED_BY_CDNSKEY",
              [](World&, Zone& zone) {
                  zone.sign();
                  announce(zone, zsk());
              }},
             {"no zone flag", "DS16_CDS_MATCHES_NON_ZONE_DNSKEY DS17_CDNSKEY_IS_NON_ZONE",
              [](World&, Zone& zone) {
                  Key key = ksk(13, 1);
                  key.dnskey.flags = 1;
                  zone.sign({.standby = {key}});
                  announce(zone, key);
              }},
             {"key tag 0", "",
              [](World&, Zone& zone) {
                  const Key key = key_with_tag(0, true);
                  zone.sign({.keys = {key, zsk()}});
                  announce(zone, key);
              }},
         });
}

TEST_CASE("DNSSEC16 and DNSSEC17 verify the signatures over CDS and CDNSKEY") {
    play("dnssec16 dnssec17",
         {
             {"none", "DS16_CDS_UNSIGNED DS17_CDNSKEY_UNSIGNED",
              [](World&, Zone& zone) { sign_and_announce(zone, {.keys = Keys{}}); }},
             {"corrupt", "DS16_CDS_INVALID_RRSIG DS17_CDNSKEY_INVALID_RRSIG",
              [](World&, Zone& zone) { sign_and_announce(zone, {.corrupt = true}); }},
             {"expired", "DS16_CDS_INVALID_RRSIG DS17_CDNSKEY_INVALID_RRSIG",
              [](World&, Zone& zone) { sign_and_announce(zone, {.expiration = -std::chrono::minutes(1)}); }},
             {"unknown key", "DS16_CDS_SIGNED_BY_UNKNOWN_DNSKEY DS17_CDNSKEY_SIGNED_BY_UNKNOWN_DNSKEY",
              [](World&, Zone& zone) { sign_and_announce(zone, {.keys = Keys{ksk(13, 1)}}); }},
             {"unknown algorithm", "",
              [](World&, Zone& zone) {
                  Key key = ksk();
                  key.dnskey.algorithm = 200;
                  zone.sign({.keys = {key, zsk()}});
                  announce(zone, key);
              }},
         },
         Level::warning);
}

TEST_CASE("DNSSEC18 follows the DS set to CDS and CDNSKEY") {
    play("dnssec18", {
                         {"healthy", "", [](World&, Zone& zone) { sign_and_announce(zone); }},
                         {"signed by the ZSK", "DS18_NO_MATCH_CDS_RRSIG_DS DS18_NO_MATCH_CDNSKEY_RRSIG_DS",
                          [](World&, Zone& zone) { sign_and_announce(zone, {.keys = Keys{zsk()}}); }},
                         {"no DS yet", "",
                          [](World&, Zone& zone) {
                              sign_and_announce(zone, {.keys = Keys{zsk()}});
                              zone.set_ds({});
                          }},
                         {"given DS", "DS18_NO_MATCH_CDS_RRSIG_DS DS18_NO_MATCH_CDNSKEY_RRSIG_DS",
                          [](World& world, Zone& zone) {
                              sign_and_announce(zone);
                              world.options.given_servers = zone.ns(1).servers();
                              world.options.given_ds = {ksk(13, 1).ds(zone.name())};
                          }},
                         {"one server silent on DNSKEY", "",
                          [](World&, Zone& zone) {
                              sign_and_announce(zone);
                              zone.ns(2).quirk(quirks::on(RrType::dnskey, quirks::silent));
                          }},
                     });
}

}  // namespace zonewarden::testing
