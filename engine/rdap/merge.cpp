#include "engine/rdap/merge.hpp"

#include "engine/base/bytes.hpp"

namespace zonewarden::rdap {
namespace {

// If something is missing from the answers for this long, it is no longer published.
constexpr auto max_omission = std::chrono::days(3);
// Locks that go within this time of each other are one change.
constexpr auto lock_change_window = std::chrono::days(7);

std::string comparable_name(std::string_view name) {
    std::string kept = to_lower(name);
    std::erase_if(kept, [](char each) { return std::string_view(" .,-").find(each) != std::string_view::npos; });
    return kept;
}

// A registrar that is renamed keeps its ID.
bool is_other_registrar(const Registrar& before, const Registrar& after) {
    if (before.iana_id != 0 && after.iana_id != 0) return before.iana_id != after.iana_id;
    return !before.name.empty() && !after.name.empty() && comparable_name(before.name) != comparable_name(after.name);
}

std::string_view omission(const Registration& before, const Registration& after) {
    if (after.state == State::no_service) return "the domain's RDAP server is no longer listed";
    if (before.registry_expiry && !after.registry_expiry) return "the registry's answer lacks the expiry date";
    if (before.statuses && !after.statuses) return "the registry's answer lacks the status";
    return {};
}

// The registry's date may have moved without payment, so the registrar's earlier one must outlast its server's failure.
void keep_registrar_expiry(const Registration& before, Registration& after, WallTime now) {
    if (!before.registrar_expiry || after.registrar_expiry) return;
    if (!after.has(status::auto_renew_period) && now - before.registrar_fetched >= max_omission) return;
    after.registrar_expiry = before.registrar_expiry;
    after.registrar_fetched = before.registrar_fetched;
}

void note_changes(const Registration& before, Registration& after, WallTime now) {
    const Changes earlier = before.changes ? *before.changes : Changes();
    Changes changes = earlier;
    if (is_other_registrar(before.registrar, after.registrar)) {
        changes.registrar_before = before.registrar;
        changes.registrar_changed = now;
    }
    const Statuses locks = before.statuses.value_or(0) & status::locks;
    if (after.statuses && (locks & ~*after.statuses) != 0) {
        changes.locks_before = locks | (now - earlier.lock_removed < lock_change_window ? earlier.locks_before : 0);
        changes.lock_removed = now;
    }
    after.changes = changes == earlier ? before.changes : std::make_shared<const Changes>(std::move(changes));
}

}  // namespace

void merge_with_earlier(LookupResult& result, const Registration& earlier, WallTime now) {
    Registration& latest = result.registration;
    if (latest.state == State::unavailable) {
        if (earlier.state == State::registered || earlier.state == State::not_found) latest = earlier;
        return;
    }
    if (earlier.state != State::registered) return;
    // A server that is misconfigured answers 404 too. Registration02 asks the DNS which it is.
    if (latest.state == State::not_found) {
        result.failure = "the registry no longer finds the domain";
        latest = earlier;
        latest.vanished = true;
        return;
    }
    const std::string_view omitted = omission(earlier, latest);
    if (!omitted.empty() && now - earlier.fetched < max_omission) {
        result.failure = omitted;
        latest = earlier;
        return;
    }
    if (latest.state != State::registered) return;
    if (!latest.registrar.known()) latest.registrar = earlier.registrar;
    if (!is_other_registrar(earlier.registrar, latest.registrar)) keep_registrar_expiry(earlier, latest, now);
    note_changes(earlier, latest, now);
}

}  // namespace zonewarden::rdap
