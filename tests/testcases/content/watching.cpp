// The test cases that remember earlier runs.
#include "engine/audit/audit.hpp"
#include "engine/audit/fingerprint.hpp"
#include "engine/testcases/content/content.hpp"
#include "engine/testcases/content/content05.hpp"
#include "engine/zonefile/reader.hpp"
#include "tests/support/scenario.hpp"

namespace zonewarden::testing {
namespace {

CompactZone example_zone_with(const std::string& text) {
    return read_zone_text("@ SOA ns1 hostmaster 1 2 3 4 5\n@ NS ns1\nns1 A 192.0.2.1\n" + text, "file",
                          Name("example.test"));
}

struct WatchedContent : Example {
    Outcome check_summary(std::string_view id, const ContentSummary& summary) {
        content::give_summary(world.options, summary);
        Outcome outcome = check(id);
        if (const auto& memory = outcome.result(id).memory) world.options.memory[std::string(id)] = *memory;
        return outcome;
    }
    Outcome check_targets(const std::string& text) {
        return check_summary("Content05",
                             {.targets = content05::targets_due(targets_of(example_zone_with(text)), world.options)});
    }
    std::string tags_at_size(std::size_t records) {
        return check_summary("Content06", {.unsigned_records = records}).tags();
    }
};

TEST_CASE("Content05: which names are targets") {
    std::string found;
    for (const Target& target : targets_of(example_zone_with(
             "a CNAME one.\nb CNAME one.\nc CNAME ns1\nd CNAME typo\n@ MX 0 .\n@ MX 1 two.\ne SRV 0 0 1 three.\n"
             "f HTTPS 0 four.\n@ TXT \"v=spf1 ~INCLUDE:five include:%{i}.x \" redirect=six\ng TXT include:no\n"
             "child NS seven.\nhidden.child CNAME no.\n"))) {
        found += target.name.text() + ' ';
    }
    CHECK(found == "child.example.test five four one seven six three two typo.example.test ");
}

TEST_CASE_FIXTURE(WatchedContent, "Content05: each kind of dangling target") {
    world.add_zone("cloud.test");
    zone.add("child NS ns1.cloud.test.");
    const Outcome outcome = check_targets(
        "a CNAME www.cloud.test.\nb CNAME gone.cloud.test.\n@ MX 1 mail.lapsed.test.\nchild NS ns1.cloud.test.\n");
    CHECK(outcome.arg("C05_TARGET_MISSING", "examples") == "b.example.test/CNAME -> gone.cloud.test");
    CHECK(outcome.arg("C05_TARGET_UNREGISTERED", "examples") == "example.test/MX -> mail.lapsed.test");
    CHECK(outcome.arg("C05_TARGET_LAME", "examples") == "child.example.test/NS");
    CHECK(check_targets("a CNAME www.cloud.test.\n").tags() == "");
}

TEST_CASE_FIXTURE(WatchedContent, "Content05: targets take turns, and a dangling one is looked up in every run") {
    Zone& cloud = world.add_zone("cloud.test");
    cloud.add("*.up A 192.0.2.1");
    const std::string text = "$GENERATE 10-79 h$ CNAME $.up.cloud.test.\nz CNAME 50.gone.cloud.test.\n";
    CHECK(check_targets(text).tags() == "");
    for (int run = 0; run < 3; ++run) CHECK(check_targets(text).arg("C05_TARGET_MISSING", "count") == "1");
    cloud.add("50.gone A 192.0.2.1");
    CHECK(check_targets(text).tags() == "");
}

TEST_CASE_FIXTURE(WatchedContent, "Content06: a large loss is reported until the records are back") {
    for (const std::size_t records : {100, 80, 60}) CHECK(tags_at_size(records) == "");
    CHECK(tags_at_size(30) == "C06_RECORDS_LOST");
    CHECK(tags_at_size(31) == "C06_RECORDS_LOST");
    CHECK(check_summary("Content06", {.read_error = "no"}).tags() == "C06_RECORDS_LOST C06_ZONE_UNREADABLE");
    CHECK(tags_at_size(59) == "");
}

TEST_CASE_FIXTURE(WatchedContent, "Content06: a loss is accepted in the end, and a tiny one at once") {
    world.settings.profile.thresholds[{"Content06", "REPORT_LOSS_SECONDS"}] = 60;
    CHECK(tags_at_size(100) == "");
    CHECK(tags_at_size(8) == "C06_RECORDS_LOST");
    world.clock.run_for(std::chrono::minutes(2));
    CHECK(tags_at_size(8) == "");
    CHECK(tags_at_size(4) == "");
}

TEST_CASE_FIXTURE(WatchedContent, "Content06: copies are compared without TTLs and what signers add") {
    const ZoneFingerprint original(example_zone_with("a TXT 1\nb TXT 1\nc TXT 1\n"));
    CHECK(original.differences(example_zone_with("c 9 TXT 1\nb TXT 1\na TXT 1\nd NSEC a\n")).count == 0);
    const Tally names = original.differences(example_zone_with("a TXT 2\nc TXT 1\nd TXT 1\n"));
    const Outcome outcome =
        check_summary("Content06", {.faults = {{ZoneFault::copy_differs, names}},
                                    .differing_servers = {{Name("ns2.example.test"), IpAddress("192.0.2.2")}}});
    CHECK(outcome.arg("C06_COPIES_DIFFER", "examples") == "a.example.test, b.example.test, d.example.test");
    CHECK(outcome.arg("C06_COPIES_DIFFER", "servers") == "ns2.example.test/192.0.2.2");
}

TEST_CASE_FIXTURE(WatchedContent, "Content: findings stay open while the zone is unreadable or being read") {
    CHECK(check_summary("Content01", {.read_error = "no"}).result("Content01").completion == Completion::skipped);
    content::give_no_summary(world.options);
    CHECK(check("content06").result("Content06").completion == Completion::skipped);
}

}  // namespace
}  // namespace zonewarden::testing
