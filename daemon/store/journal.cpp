#include "daemon/store/journal.hpp"

#include <fmt/core.h>

#include "daemon/log/log.hpp"
#include "daemon/store/deflate.hpp"

namespace zonewarden {
namespace {

// Runs without events share a transaction. Losing one only repeats those runs.
constexpr auto write_period = std::chrono::seconds(1);
constexpr auto retry_period = std::chrono::seconds(2);
// Bounds on what waits for a slow or failing disk.
constexpr std::size_t max_recordings_waiting = 512;
constexpr std::size_t max_updates_waiting = 50'000;
constexpr std::size_t max_events_waiting = 100'000;
constexpr std::size_t max_events_a_transaction = 5'000;

Progress furthest(const Progress& one, const Progress& other) {
    return {std::max(one.last_event, other.last_event), std::max(one.last_logged, other.last_logged)};
}

std::optional<std::string> packed_evidence(const ZoneUpdate& update) {
    if (!update.evidence) return std::nullopt;
    const std::string recording = update.evidence();
    return recording.size() <= max_recording_bytes ? deflated(recording) : std::nullopt;
}

}  // namespace

Journal::Journal(const std::string& directory, JournalSettings settings, int stream)
    : settings_(std::move(settings)),
      lock_(directory),
      store_(directory),
      stored_{store_.load_zones(), store_.load_catalogs()},
      progress_(furthest(store_.progress(), lock_.progress())),
      log_(stream, settings_.alert_log, progress_.last_logged),
      history_(Store::path_in(directory)) {
    for (LoggedEvent& event : store_.events_after(progress_.last_logged, 2 * AlertLog::max_waiting)) {
        log_.add(event.id, std::move(event.line));
    }
    inbox_.urgent = true;
    thread_ = std::thread([this] { work(); });
}

Journal::~Journal() {
    {
        const std::scoped_lock lock(mutex_);
        inbox_.closing = true;
    }
    wake_.notify_one();
    thread_.join();
}

void Journal::record(ZoneUpdate update) {
    const bool urgent = !update.events.empty();
    {
        const std::scoped_lock lock(mutex_);
        // Behind a disk that hangs, keep only what a later update of the zone would not replace.
        const bool is_routine = !urgent && !update.findings_changed && !update.removed && !update.record.memory;
        if (is_routine && inbox_.updates.size() >= max_updates_waiting) return;
        inbox_.events += update.events.size();
        if (update.evidence && ++inbox_.recordings > max_recordings_waiting) update.evidence = nullptr;
        inbox_.urgent = inbox_.urgent || urgent;
        inbox_.updates.push_back(std::move(update));
    }
    if (urgent) wake_.notify_one();
}

void Journal::record(CatalogMembers catalogs) {
    const std::scoped_lock lock(mutex_);
    inbox_.catalogs = std::move(catalogs);
}

void Journal::reconfigure(JournalSettings settings) {
    {
        const std::scoped_lock lock(mutex_);
        inbox_.settings = std::move(settings);
        inbox_.urgent = true;
    }
    wake_.notify_one();
}

Journal::Health Journal::health() const {
    const std::scoped_lock lock(mutex_);
    return {health_.store && inbox_.updates.size() < max_updates_waiting, health_.alert_log,
            health_.unwritten + inbox_.events};
}

void Journal::work() {
    for (bool closing = false; !closing;) {
        std::unique_lock lock(mutex_);
        wake_.wait_for(lock, write_period, [this] { return inbox_.urgent || inbox_.closing; });
        Inbox inbox = std::exchange(inbox_, {});
        lock.unlock();

        closing = inbox.closing;
        if (inbox.settings) {
            settings_ = std::move(*inbox.settings);
            log_.reopen(settings_.alert_log);
        }
        if (inbox.catalogs) batch_.catalogs = std::move(inbox.catalogs);
        do {
            const std::int64_t enough = progress_.last_event + std::int64_t{max_events_a_transaction};
            for (; !inbox.updates.empty() && progress_.last_event < enough; inbox.updates.pop_front()) {
                add_to_batch(std::move(inbox.updates.front()));
            }
            write_batch(closing);
            write_log();
        } while (!inbox.updates.empty());
    }
}

void Journal::add_to_batch(ZoneUpdate update) {
    const ZoneView& view = *update.record.view;
    std::optional<std::string> evidence = store_failure_.empty() ? packed_evidence(update) : std::nullopt;
    std::optional<std::int64_t> evidence_id;
    for (const Event& event : update.events) {
        EventRow row{.id = ++progress_.last_event, .time = event.time, .zone = view.name, .level = event.finding.level};
        row.line = event_line(row.id, view, event);
        if (evidence && event.deserves_evidence()) row.evidence = evidence_id = evidence_id.value_or(row.id);
        log_.add(row.id, row.line);
        batch_.events.push_back(std::move(row));
    }
    if (evidence_id) batch_.evidence[*evidence_id] = std::move(*evidence);

    StoreBatch::ZoneChange& change = batch_.zones[view.name];
    if (!update.record.memory && !change.removed) update.record.memory = std::move(change.record.memory);
    change.findings_changed = change.findings_changed || update.findings_changed;
    change.erase_first = change.erase_first || update.removed;
    change.removed = update.removed;
    change.record = std::move(update.record);
}

void Journal::write_batch(bool last_chance) {
    while (!store_failure_.empty() && batch_.events.size() > max_events_waiting) batch_.events.pop_front();
    if (batch_.empty() || (!last_chance && std::chrono::steady_clock::now() < next_attempt_)) return;
    try {
        const auto now = std::chrono::floor<std::chrono::seconds>(std::chrono::system_clock::now());
        store_.write(batch_, progress_, settings_.history, now);
        batch_ = {};
        if (!std::exchange(store_failure_, {}).empty()) log_info("the state is saved again, with all that had waited");
    } catch (const StoreError& error) {
        next_attempt_ = std::chrono::steady_clock::now() + retry_period;
        if (std::exchange(store_failure_, error.what()) != error.what()) {
            log_error(fmt::format("cannot save the state: {}; watching and the alert log go on", error.what()));
        }
    }
}

void Journal::write_log() {
    // First, so that no id in the log is given out again, even if the database never got it.
    lock_.note(progress_);
    log_.flush();
    progress_.last_logged = log_.last_logged();
    const bool noted = lock_.note(progress_);

    const std::scoped_lock lock(mutex_);
    health_ = {store_failure_.empty() && noted, log_.healthy(), std::max(batch_.events.size(), log_.waiting())};
}

}  // namespace zonewarden
