#include "engine/audit/audit.hpp"

#include <set>

#include "engine/dns/dnssec.hpp"
#include "engine/runner/offline.hpp"
#include "engine/testcases/content/content.hpp"
#include "engine/zonefile/reader.hpp"
#include "tests/support/scenario.hpp"

namespace zonewarden::testing {
namespace {

using namespace std::chrono_literals;

const Name audited_apex("test");
constexpr WallTime signing_time{1'800'000'000s};

// A zone that a test builds, signs and damages. Its denial chain is written out, so that no code of ours makes it.
class EditedZone {
public:
    explicit EditedZone(Lines lines = {}) {
        add({"@ SOA ns hostmaster 1 2 3 4 5", "@ NS ns", "ns A 192.0.2.1"});
        add(lines);
    }

    void add(Lines lines) {
        for (const std::string_view line : lines) records.push_back(Record::parse(line, audited_apex));
    }
    void remove(std::string_view owner, RrType type, RrType covered = {}) {
        const Name name = owner == "@" ? audited_apex : *Name(owner).under(audited_apex);
        std::erase_if(records, [&](const Record& record) {
            const auto signature = record.as<Rrsig>();
            return record.owner == name && record.type == type && (!signature || signature->covered == covered);
        });
    }

    // `links` are names with their types. Hashing only puts them in order.
    void add_nsec3_chain(const std::map<std::string, std::string>& links, unsigned flags) {
        std::map<std::string, std::string> hashed;
        for (const auto& [name, types] : links) hashed[to_base32hex(*nsec3_hash(Name(name), plain_nsec3))] = types;
        for (auto link = hashed.begin(); link != hashed.end(); ++link) {
            const auto next = std::next(link) == hashed.end() ? hashed.begin() : std::next(link);
            add({link->first + " NSEC3 1 " + std::to_string(flags) + " 0 - " + next->first + " " + link->second});
        }
    }

    // Publishes the key, and signs everything outside the child zones, whose names all have a label "child".
    void sign(const Key& key = ksk(), std::chrono::seconds from = 0s, std::chrono::seconds until = 240h) {
        records.push_back({audited_apex, RrType::dnskey, RrClass::in, 3600, key.dnskey.encode()});
        add_signatures(key, from, until);
    }
    void add_signatures(const Key& key, std::chrono::seconds from, std::chrono::seconds until) {
        std::set<std::pair<Name, RrType>> rrsets;
        for (const Record& record : records) {
            const bool is_childs =
                contains(record.owner.labels(), "child") && record.type != RrType::ds && record.type != RrType::nsec;
            if (!is_childs && record.type != RrType::rrsig) rrsets.emplace(record.owner, record.type);
        }
        const auto field = [](WallTime time) { return static_cast<std::uint32_t>(time.time_since_epoch().count()); };
        for (const auto& [owner, type] : rrsets) {
            const auto labels = static_cast<std::uint8_t>(owner.label_count() - (owner.text()[0] == '*' ? 1 : 0));
            Rrsig signature{type,
                            key.dnskey.algorithm,
                            labels,
                            3600,
                            field(signing_time + until),
                            field(signing_time + from),
                            key.keytag(),
                            audited_apex};
            signature.signature = key.sign(signed_data(records.rrset(type, owner), signature));
            records.push_back({owner, RrType::rrsig, RrClass::in, 3600, signature.encode()});
        }
    }

    ZoneAudit audit() const {
        CompactZone zone(audited_apex);
        for (const Record& record : records) zone.add(record.owner.wire(), record.type, record.ttl, record.data);
        zone.finish();
        return audit_zone(zone, signing_time);
    }
    // The audit is always made at signing_time, so a later result comes from what it remembers.
    Outcome check(std::string_view tests = "content", std::chrono::seconds later = 0s) const {
        VirtualClock clock;
        RunOptions options{.enabled = TestSet::named(tests), .given_ds = given_ds};
        content::give_summary(options, audit().summary_at(signing_time + later));
        const Settings settings;
        Task<Report> run = check_offline(clock, settings, audited_apex, options, signing_time + later);
        run.start();
        REQUIRE(run.done());
        return Outcome(run.take());
    }

    Records records;
    std::vector<Ds> given_ds;
};

EditedZone zone_with_nsec() {
    return EditedZone({"*.wild TXT a", "child NS ns.child", "ns.child A 192.0.2.2",
                       "@ NSEC child NS SOA RRSIG NSEC DNSKEY", "child NSEC ns NS RRSIG NSEC",
                       "ns NSEC *.wild A RRSIG NSEC", "*.wild NSEC test. TXT RRSIG NSEC"});
}

TEST_CASE("Content: a zone without content is not examined") {
    Example example;
    const Outcome outcome = example.check("content");
    CHECK(outcome.tags() == "");
    CHECK(outcome.result("Content01").completion == Completion::not_applicable);
}

TEST_CASE("Content01: each algorithm, whole and with a changed record") {
    for (const std::uint8_t algorithm : {5, 7, 8, 10, 13, 14, 15, 16}) {
        CAPTURE(algorithm);
        EditedZone zone = zone_with_nsec();
        zone.sign(ksk(algorithm, 0, 1024));
        CHECK(zone.check().tags(Level::info) == "C01_SIGNATURES_VALID C02_CHAIN_COMPLETE C04_STRUCTURE_VALID");
        zone.add({"ns A 192.0.2.9"});
        CHECK(zone.check().tags() == "C01_SIGNATURE_INVALID");
        CHECK(zone.check().arg("C01_SIGNATURE_INVALID", "examples") == "ns.test/A");
    }
}

TEST_CASE("Content01: validity periods") {
    EditedZone zone = zone_with_nsec();
    zone.sign(ksk(), 1h, 240h);
    CHECK(zone.check().tags() == "C01_SIGNATURE_NOT_YET_VALID");
    CHECK(zone.check("content", 1h).tags() == "");
    CHECK(zone.check("content", 217h).tags() == "C01_SIGNATURE_EXPIRING");
    CHECK(zone.check("content", 240h).tags() == "C01_SIGNATURE_EXPIRING");
    const Outcome expired = zone.check("content", 240h + 1s);
    CHECK(expired.tags() == "C01_SIGNATURE_EXPIRED");
    CHECK(expired.arg("C01_SIGNATURE_EXPIRED", "count") == "9");
    CHECK(expired.finding("C01_SIGNATURE_EXPIRED").argument("examples")->get<Value::Texts>()->size() == 5);

    zone.add_signatures(ksk(), 200h, 500h);
    CHECK(zone.check("content", 300h).tags() == "");
}

TEST_CASE("Content01: short-lived signatures are not overdue at once") {
    EditedZone zone = zone_with_nsec();
    zone.sign(ksk(), 0h, 12h);
    CHECK(zone.check("content", 8h).tags() == "");
    CHECK(zone.check("content", 10h).tags() == "C01_SIGNATURE_EXPIRING");
}

TEST_CASE("Content01: keys and signatures that do not fit") {
    EditedZone zone = zone_with_nsec();
    std::string expected;
    SUBCASE("no signature") {
        zone.sign();
        zone.remove("ns", RrType::rrsig, RrType::a);
        expected = "C01_SIGNATURE_MISSING";
    }
    SUBCASE("no RRset") {
        zone.sign();
        zone.remove("ns", RrType::nsec);
        expected = "C01_STRAY_SIGNATURE";
    }
    SUBCASE("no key") {
        zone.add_signatures(ksk(), 0h, 240h);
        expected = "C01_KEYS_MISSING";
    }
    SUBCASE("the DNSKEY RRset changed after the first key signed it") {
        zone.sign();
        zone.sign(zsk());
        expected = "C01_EXTRA_SIGNATURE_INVALID";
    }
    SUBCASE("an algorithm that signs nothing") {
        zone.records.push_back({audited_apex, RrType::dnskey, RrClass::in, 3600, zsk(15).dnskey.encode()});
        zone.sign();
        expected = "C01_ALGORITHM_MISSING";
    }
    SUBCASE("an unknown algorithm") {
        Key key = ksk();
        key.dnskey.algorithm = 200;
        zone.sign(key);
        expected = "C01_ALGORITHM_UNSUPPORTED";
    }
    SUBCASE("the right DS record") {
        zone.sign();
        zone.given_ds = {zsk().ds(audited_apex), ksk().ds(audited_apex)};
    }
    SUBCASE("a DS record, but an unsigned zone") {
        zone.given_ds = {ksk().ds(audited_apex)};
        expected = "C01_DS_MISMATCH";
    }
    CHECK(zone.check("content01").tags() == expected);
}

TEST_CASE("Content02: NSEC") {
    const auto tags_after = [](std::string_view removed, Lines added) {
        EditedZone zone = zone_with_nsec();
        zone.remove(removed, RrType::nsec);
        zone.add(added);
        zone.sign();
        return zone.check("content02").tags();
    };
    CHECK(tags_after("ns", {}) == "C02_RECORD_MISSING");
    CHECK(tags_after("ns", {"ns NSEC test. A RRSIG NSEC"}) == "C02_CHAIN_BROKEN");
    CHECK(tags_after("*.wild", {"*.wild NSEC ns TXT RRSIG NSEC"}) == "C02_CHAIN_BROKEN");
    CHECK(tags_after("ns", {"ns NSEC *.WILD A AAAA RRSIG NSEC"}) == "C02_BITMAP_WRONG");
    CHECK(tags_after("none", {"ns.child NSEC ns A RRSIG NSEC"}) == "C02_RECORD_EXTRA");
    CHECK(tags_after("none", {"child A 192.0.2.3"}) == "");

    EditedZone without_chain;
    without_chain.sign();
    CHECK(without_chain.check("content02").tags() == "C02_CHAIN_MISSING");
}

TEST_CASE("Content02: NSEC3") {
    EditedZone zone({"@ NSEC3PARAM 1 0 0 -", "a.empty TXT a", "child.above NS elsewhere."});
    std::map<std::string, std::string> links{{"test", "NS SOA RRSIG DNSKEY NSEC3PARAM"},
                                             {"ns.test", "A RRSIG"},
                                             {"empty.test", ""},
                                             {"a.empty.test", "TXT RRSIG"}};
    unsigned flags = 1;
    std::string expected;
    SUBCASE("opt-out") {}
    SUBCASE("complete") {
        links.insert({{"above.test", ""}, {"child.above.test", "NS"}});
        flags = 0;
    }
    SUBCASE("left out without the flag") {
        flags = 0;
        expected = "C02_OPT_OUT_MISSING";
    }
    SUBCASE("a secure delegation cannot opt out") {
        zone.add({"child.above DS 1 13 2 00"});
        expected = "C02_RECORD_MISSING";
    }
    SUBCASE("nor can an empty non-terminal above data") {
        links.erase("empty.test");
        expected = "C02_RECORD_MISSING";
    }
    SUBCASE("a name that is gone") {
        links["gone.test"] = "A RRSIG";
        expected = "C02_RECORD_EXTRA";
    }
    SUBCASE("a type that is not listed") {
        zone.add({"ns AAAA 2001:db8::1"});
        expected = "C02_BITMAP_WRONG";
    }
    SUBCASE("no NSEC3PARAM") {
        zone.remove("@", RrType::nsec3param);
        links["test"] = "NS SOA RRSIG DNSKEY";
        expected = "C02_NSEC3PARAM_MISSING";
    }
    SUBCASE("too many iterations") {
        zone.add({"@ NSEC3PARAM 1 0 3000 -"});
        expected = "C02_NSEC3PARAM_UNUSABLE";
    }
    zone.add_nsec3_chain(links, flags);
    zone.sign();
    CHECK(zone.check().tags() == expected);
}

// The end-to-end tests verify digests that ldns-signzone made.
TEST_CASE("Content03: digests that do not verify") {
    const std::string digest(96, '0');
    CHECK(EditedZone({"@ ZONEMD 1 1 1 " + digest}).check().tags() == "C03_DIGEST_MISMATCH");
    CHECK(EditedZone({"@ ZONEMD 2 1 1 " + digest}).check().tags() == "C03_SERIAL_MISMATCH");
    CHECK(EditedZone({"@ ZONEMD 1 240 1 " + digest}).check().tags() == "C03_DIGEST_UNSUPPORTED");
    CHECK(EditedZone({"below ZONEMD 1 1 1 " + digest}).check().tags() == "");
}

TEST_CASE("Content04") {
    const auto tags_with = [](Lines lines) { return EditedZone(lines).check().tags(); };
    CHECK(tags_with({"a NS a", "a A 192.0.2.2", "b NS ns.a", "c NS ns.b", "ns.b AAAA ::1", "@ MX 0 ."}) == "");
    CHECK(tags_with({"a NS x.pool", "*.pool A 192.0.2.2", "d DNAME elsewhere.", "d MX 1 d"}) == "");
    CHECK(tags_with({"www CNAME ns", "www TXT a"}) == "C04_CNAME_AND_OTHER_DATA");
    CHECK(tags_with({"www CNAME a", "www CNAME b"}) == "C04_MULTIPLE_RECORDS");
    CHECK(tags_with({"@ SOA ns hostmaster 2 2 3 4 5"}) == "C04_MULTIPLE_RECORDS");
    CHECK(tags_with({"@ DS 1 13 2 00"}) == "C04_MISPLACED_RECORD");
    CHECK(tags_with({"a NS ns.a"}) == "C04_GLUE_MISSING");
    CHECK(tags_with({"a NS ns.a", "*.a A 192.0.2.2"}) == "C04_GLUE_MISSING C04_OCCLUDED");
    CHECK(tags_with({"@ NS typo"}) == "C04_GLUE_MISSING");
    CHECK(tags_with({"a NS ns", "www.a A 192.0.2.2"}) == "C04_OCCLUDED");
    CHECK(tags_with({"a NS ns", "a TXT a"}) == "C04_OCCLUDED");
    CHECK(tags_with({"d DNAME elsewhere.", "www.d A 192.0.2.2"}) == "C04_OCCLUDED");
    CHECK(tags_with({"elsewhere. A 192.0.2.2"}) == "C04_OUT_OF_ZONE");

    const Outcome outcome = EditedZone({"*.c CNAME ns", "@ MX 1 a.c", "@ NS b.c", "_s._tcp SRV 0 0 1 c.c"}).check();
    CHECK(outcome.tags() == "C04_TARGET_IS_CNAME");
    CHECK(outcome.arg("C04_TARGET_IS_CNAME", "examples") ==
          "_s._tcp.test/SRV -> c.c.test, test/MX -> a.c.test, test/NS -> b.c.test");

    EditedZone without_ns;
    without_ns.remove("@", RrType::ns);
    CHECK(without_ns.check().tags() == "C04_APEX_NS_MISSING");
}

TEST_CASE("Content01: a zone of many batches gives one finding with the first names") {
    const std::string text = "@ SOA ns. hostmaster 1 2 3 4 5\n@ DNSKEY 256 3 13 AAAA\n$GENERATE 1-2000 h${0,4} TXT a";
    const ZoneAudit audit = audit_zone(read_zone_text(text, "file", audited_apex), signing_time);
    const Tally& missing = audit.timeless.faults.at(ZoneFault::signature_missing);
    CHECK(missing.count == 2002);
    CHECK(missing.examples.back() == "h0003.test/TXT");
}

}  // namespace
}  // namespace zonewarden::testing
