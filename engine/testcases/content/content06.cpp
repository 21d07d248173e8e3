#include "engine/check/check.hpp"
#include "engine/testcases/content/content.hpp"

namespace zonewarden::content06 {
namespace {

constexpr Threshold loss_percent{"LOST_RECORDS_PERCENT", 30};
constexpr Threshold report_for{"REPORT_LOSS_SECONDS", 86400};
// In a tiny zone, an ordinary edit is a large part.
constexpr std::int64_t min_lost_records = 5;

constexpr Tag unreadable{
    .name = "C06_ZONE_UNREADABLE",
    .level = Level::warning,
    .message = "The zone's content cannot be read: {cause}.",
    .why = "The other Content test cases cannot run. If the file has an error, name servers will not load it either.",
    .remedy = "Correct the file, or allow this host to transfer the zone with the configured key.",
    .reference = "RFC 1035, section 5; RFC 5936, section 5",
};
constexpr Tag copies_differ{
    .name = "C06_COPIES_DIFFER",
    .level = Level::error,
    .message = "{servers} have serial {serial} too, but other records at some names ({count} in all): {examples}.",
    .why = "Answers depend on which server is asked. While the serials are equal, no transfer will correct that.",
    .remedy = "Raise the serial at the primary, and find out what changed the zone without raising it.",
    .reference = "RFC 1034, section 4.3.5",
};
constexpr Tag records_lost{
    .name = "C06_RECORDS_LOST",
    .level = Level::error,
    .message = "The zone went from {before} to {count} records in one step, not counting those that signing adds.",
    .why = "A failed export or a file that was cut short can publish a zone that is valid but lacks many names.",
    .remedy = "Publish the complete zone with a higher serial. If the loss was intended, the finding ends after a day.",
    .reference = "RFC 8976, section 1.1",
};

// Record counts, as they are remembered between runs.
struct History {
    static History decode(BytesView memory) {
        WireReader reader(memory);
        const History history{reader.u32(), reader.u32(), reader.u32()};
        return reader.finished() ? history : History();
    }
    Bytes encode() const {
        Bytes out;
        for (const std::uint32_t field : {last_count, count_before_loss, loss_time}) put_u32(out, field);
        return out;
    }

    std::uint32_t last_count = 0;
    std::uint32_t count_before_loss = 0;  // 0 unless a loss is being reported
    std::uint32_t loss_time = 0;          // seconds since 1970
};

void watch_size(Check& check, std::uint32_t count) {
    const auto is_loss_from = [&](std::int64_t before) {
        const std::int64_t lost = before - count;
        return lost >= min_lost_records && lost * 100 / before >= check.threshold(loss_percent);
    };
    const std::int64_t now = check.now().time_since_epoch().count();
    History history = History::decode(check.earlier());
    if (is_loss_from(history.last_count)) {
        history.count_before_loss = std::max(history.count_before_loss, history.last_count);
        history.loss_time = static_cast<std::uint32_t>(now);
    }
    if (is_loss_from(history.count_before_loss) && now - history.loss_time <= check.threshold(report_for)) {
        check.report(records_lost, {{"before", history.count_before_loss}, {"count", count}});
    } else {
        history = {};
    }
    history.last_count = count;
    check.remember(history.encode());
}

Task<> run(Check& check) {
    const auto summary = content::summary_or_error_for(check);
    if (!summary) co_return;
    if (!summary->read_error.empty()) {
        check.report(unreadable, {{"cause", summary->read_error}});
        // Nothing shows that the records are back.
        if (const History history = History::decode(check.earlier()); history.count_before_loss > 0) {
            watch_size(check, history.last_count);
        }
        co_return;
    }
    if (const auto names = summary->faults.find(ZoneFault::copy_differs); names != summary->faults.end()) {
        check.report(copies_differ, {{"servers", summary->differing_servers},
                                     {"serial", summary->serial},
                                     {"count", names->second.count},
                                     {"examples", names->second.examples}});
    }
    watch_size(check, static_cast<std::uint32_t>(summary->unsigned_records));
}

}  // namespace

extern const TestCase testcase{
    .id = "Content06",
    .title = "The zone can be read, its copies agree, and it has not lost many records",
    .run = run,
    .tags = {&unreadable, &copies_differ, &records_lost},
    .thresholds = {&loss_percent, &report_for},
};

}  // namespace zonewarden::content06
