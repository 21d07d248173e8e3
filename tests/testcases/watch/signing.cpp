#include "tests/testcases/watch/watched.hpp"

namespace zonewarden::testing {
namespace {

using namespace std::chrono_literals;
using std::chrono::days;

// A signed zone that has been looked at once. Every TTL is an hour.
struct Rollover : Watched {
    Rollover() {
        zone.edit_soa([](Soa& soa) { soa.minimum = 3600; });
        zone.sign();
        look();
    }
    void point_ds_at(const Keys& keys, std::uint32_t ttl = 3600) {
        std::vector<Ds> set;
        for (const Key& key : keys) set.push_back(key.ds(zone.name()));
        zone.set_ds(set, ttl);
    }

    Key old_ksk = ksk();
    Key old_zsk = zsk();
    Key new_ksk = ksk(default_algorithm, 1);
    Key new_zsk = zsk(default_algorithm, 1);
};

}  // namespace

TEST_CASE_FIXTURE(Watched, "Watch02 warns days before expiry when renewals stop") {
    zone.sign({.signatures = {.expiration = days(14)}, .renew_after = days(9)});
    CHECK(watch_for(days(30), 24h) == "");
    zone.stall_signer();
    // The last renewal was on day 27, so the next is due on day 36 and the signatures expire on day 41.
    CHECK(watch_for(days(7), 24h) == "");
    wait(24h);
    CHECK(look().arg("W02_SIGNER_STALLED", "rrtype") == "DNSKEY | NS");
    zone.resign(Signing(zone.signing()));
    CHECK(look().tags() == "");
}

TEST_CASE_FIXTURE(Watched, "Watch02 only warns, from days before expiry until after it") {
    zone.sign({.signatures = {.expiration = days(14)}, .renew_after = days(9)});
    watch_for(days(30), 24h);
    zone.stall_signer();
    wait(days(8));
    for (int day = 38; day <= 43; ++day) {
        const Outcome outcome = look();
        CHECK(outcome.has("W02_SIGNER_STALLED"));
        CHECK(outcome.report().worst() == Level::warning);
        wait(24h);
    }
}

TEST_CASE_FIXTURE(Watched, "Watch02 stays quiet") {
    SUBCASE("for a signer that has always renewed late") {
        zone.sign({.signatures = {.expiration = days(14)}, .renew_after = days(13)});
        CHECK(watch_for(days(45)) == "");
    }
    SUBCASE("for short-lived signatures") {
        zone.sign({.signatures = {.expiration = 25h}, .renew_after = 1h});
        watch_for(4h, 1h);
        writes = 0;
        zone.stall_signer();
        CHECK(watch_for(24h, 4h) == "");
        CHECK(writes == 0);
    }
    SUBCASE("when edits that renewed the signatures early come to an end") {
        zone.sign();
        for (int edit = 0; edit < 10; ++edit) {
            watch_for(24h, 24h);
            zone.resign();
        }
        CHECK(watch_for(days(21), 24h) == "");
    }
    SUBCASE("when only a secondary has old signatures") {
        zone.sign();
        watch_for(days(21), 24h);
        zone.on(2).stall_signer();
        CHECK(watch_for(days(25), 24h) == "");
    }
}

TEST_CASE_FIXTURE(Rollover, "A correct ZSK rollover raises nothing") {
    CHECK(watch_for(days(15), 24h) == "");
    SUBCASE("by pre-publication") {
        zone.resign({.keys = {old_ksk, old_zsk}, .standby = {new_zsk}});
        CHECK(watch_for(days(7), 24h) == "");
        zone.resign({.keys = {old_ksk, new_zsk}, .standby = {old_zsk}});
    }
    SUBCASE("by double signature") { zone.resign({.keys = {old_ksk, old_zsk, new_zsk}}); }
    CHECK(watch_for(days(7), 24h) == "");
    zone.resign({.keys = {old_ksk, new_zsk}});
    CHECK(watch_for(days(15), 24h) == "");
}

TEST_CASE_FIXTURE(Rollover, "A correct KSK rollover raises only the change of the DS set") {
    CHECK(watch_for(days(15), 24h) == "");
    SUBCASE("by double signature") {
        zone.resign({.keys = {old_ksk, new_ksk, old_zsk}});
        CHECK(watch_for(days(7), 24h) == "");
        point_ds_at({new_ksk});
        CHECK(watch_for(days(7), 24h) == "W01_DS_CHANGED");
        zone.resign({.keys = {new_ksk, old_zsk}});
        CHECK(watch_for(days(15), 24h) == "");
    }
    SUBCASE("by double DS") {
        point_ds_at({old_ksk, new_ksk});
        CHECK(watch_for(days(7), 24h) == "W01_DS_CHANGED");
        zone.resign({.keys = {new_ksk, old_zsk}});
        CHECK(watch_for(days(7), 24h) == "");
        point_ds_at({new_ksk});
        CHECK(watch_for(days(15), 24h) == "W01_DS_CHANGED");
    }
}

TEST_CASE_FIXTURE(Rollover, "A correct change of provider raises only the changes of the delegation") {
    zone.set_serial(2026060100);
    CHECK(watch_for(days(15), 24h) == "");

    // The new provider has its own keys, serial and signing policy. Each publishes the other's ZSK (RFC 6781, 4.3.5.1).
    Zone& provider = world.add_zone("provider.test");
    ZoneData moved(zone.name(), world.clock);
    moved.add_all({"@ SOA ns1.provider.test. dns.provider.test. 1 14400 3600 604800 300", "@ NS ns1.provider.test.",
                   "@ NS ns2.provider.test."});
    Signing policy{.keys = {new_ksk, new_zsk}, .standby = {old_zsk}, .renew_after = days(25)};
    moved.resign(policy);
    for (NameServer* server : provider.servers()) server->serve(moved);
    zone.resign({.standby = {new_zsk}});
    point_ds_at({old_ksk, new_ksk});
    CHECK(watch_for(days(3)) == "W01_DS_CHANGED");

    zone.delegate_to({&zone.ns(1), &zone.ns(2), &provider.ns(1), &provider.ns(2)});
    CHECK(watch_for(days(3)) == "W01_NS_CHANGED");
    zone.delegate_to(provider.servers());
    CHECK(watch_for(days(3)) == "W01_GLUE_CHANGED W01_NS_CHANGED");

    policy.standby.clear();
    moved.resign(policy);
    point_ds_at({new_ksk});
    CHECK(watch_for(days(30), 24h) == "W01_DS_CHANGED");
}

TEST_CASE_FIXTURE(Rollover, "Watch03 holds each step of a ZSK rollover to the TTL") {
    zone.resign({.standby = {new_zsk}});
    SUBCASE("signing") {
        watch_for(45min, 15min);
        zone.resign({.keys = {old_ksk, new_zsk}, .standby = {old_zsk}});
        CHECK(look().arg("W03_KEY_SIGNS_TOO_EARLY", "keytags") == std::to_string(new_zsk.keytag()));
        wait(59min);
        CHECK(look().tags() == "W03_KEY_SIGNS_TOO_EARLY");
        wait(2min);
        CHECK(look().tags() == "");
    }
    SUBCASE("withdrawal") {
        watch_for(1h, 15min);
        zone.resign({.keys = {old_ksk, new_zsk}, .standby = {old_zsk}});
        CHECK(watch_for(45min, 15min) == "");
        SUBCASE("early") {
            zone.resign({.keys = {old_ksk, new_zsk}});
            CHECK(look().arg("W03_KEY_WITHDRAWN_RRSIG_CACHED", "keytags") == std::to_string(old_zsk.keytag()));
        }
        SUBCASE("on time") {
            wait(15min);
            zone.resign({.keys = {old_ksk, new_zsk}});
            CHECK(look().tags() == "");
        }
    }
    SUBCASE("but not steps that may have kept it between two runs") {
        wait(3h);
        zone.resign({.keys = {old_ksk, new_zsk}});
        CHECK(look().tags() == "");
    }
}

TEST_CASE_FIXTURE(Rollover, "Watch03 allows for a step that is taken in the middle of a run") {
    zone.resign({.standby = {new_zsk}});
    watch_for(1h, 1h);
    zone.resign({.keys = {old_ksk, new_zsk}, .standby = {old_zsk}});
    look();
    // The next run starts while the old key's signatures may still be cached.
    wait(1h - 4s);
    zone.resign({.keys = {old_ksk, new_zsk}});
    SUBCASE("a quick run proves that the step was early") { CHECK(look().tags() == "W03_KEY_WITHDRAWN_RRSIG_CACHED"); }
    SUBCASE("a slow one does not") {
        world.root().quirk([](Exchange& exchange) { exchange.delay = 3s; });
        CHECK(look().tags() == "");
    }
}

TEST_CASE_FIXTURE(Rollover, "Watch03 holds each step of a KSK rollover to the TTL") {
    zone.resign({.keys = {old_ksk, new_ksk, old_zsk}});
    SUBCASE("the new DS") {
        watch_for(45min, 15min);
        point_ds_at({new_ksk});
        CHECK(look().problems() == "W03_DS_CHANGED_TOO_EARLY");
    }
    SUBCASE("withdrawal") {
        point_ds_at({old_ksk}, 86400);
        watch_for(1h, 15min);
        point_ds_at({new_ksk});
        CHECK(watch_for(23h, 23h) == "W01_DS_CHANGED");
        zone.resign({.keys = {new_ksk, old_zsk}});
        CHECK(look().problems() == "W03_KEY_WITHDRAWN_DS_CACHED");
    }
    SUBCASE("withdrawal while the DS is still there") {
        watch_for(days(2));
        zone.resign({.keys = {new_ksk, old_zsk}});
        CHECK(look().problems() == "W03_KEY_WITHDRAWN_DS_CACHED");
    }
}

TEST_CASE_FIXTURE(Rollover, "Watch03 holds the end of signing to the DS set's TTL") {
    SUBCASE("early") {
        point_ds_at({});
        watch_for(45min, 15min);
        zone.unsign();
        CHECK(look().problems() == "W03_SIGNING_STOPPED_TOO_EARLY");
        CHECK(look().problems() == "W03_SIGNING_STOPPED_TOO_EARLY");
    }
    SUBCASE("before the DS is gone") {
        zone.unsign();
        CHECK(look().problems() == "W03_SIGNING_STOPPED_TOO_EARLY");
    }
    SUBCASE("on time") {
        point_ds_at({});
        watch_for(1h, 15min);
        zone.unsign();
        CHECK(watch_for(2h, 1h) == "W01_DS_CHANGED");
        CHECK(world.options.memory["Watch03"].empty());
    }
}

TEST_CASE_FIXTURE(Watched, "Watch03 minds neither a zone that nobody validates nor the repair of a broken one") {
    zone.resign();
    SUBCASE("no DS") {
        look();
        zone.resign({.keys = {ksk(13, 1), zsk(13, 1)}});
    }
    SUBCASE("a wrong DS") {
        zone.set_ds({ksk(13, 1).ds(zone.name())});
        look();
        zone.sign();
    }
    CHECK(look().problems() == "");
}

}  // namespace zonewarden::testing
