#include "engine/testcases/names/history.hpp"

#include <algorithm>
#include <utility>

#include "engine/testcases/watch/memory.hpp"

namespace zonewarden::names {
namespace {

// After so many runs without a new value, the pool is taken to be complete.
constexpr std::uint8_t runs_to_learn_pool = 8;
constexpr std::chrono::hours steady_again_after{24};

constexpr unsigned has_change = 1;
constexpr unsigned has_variation = 2;

// Each value is stored without the end that it shares with the one before, as a provider's MX hosts do.
void put_values(Bytes& out, const ValueSet& values, BytesView previous) {
    watch::put_list(out, values, [&previous](const Bytes& value, Bytes& to) {
        const auto differs = std::mismatch(value.rbegin(), value.rend(), previous.rbegin(), previous.rend()).first;
        const auto shared = std::min<std::size_t>(static_cast<std::size_t>(differs - value.rbegin()), UINT8_MAX);
        put_u8(to, shared);
        put_u16(to, value.size() - shared);
        to.append(value, 0, value.size() - shared);
        previous = value;
    });
}

ValueSet read_values(WireReader& reader, BytesView origin) {
    Bytes previous(origin);
    return watch::read_list(reader, [&previous](WireReader& from) {
        const std::size_t shared = std::min<std::size_t>(from.u8(), previous.size());
        previous.replace(0, previous.size() - shared, from.bytes(from.u16()));
        return previous;
    });
}

bool overlap(const ValueSet& left, const ValueSet& right) {
    return std::ranges::find_first_of(left, right) != left.end();
}

// A pool that is full starts again.
void add_to_pool(ValueSet& pool, const ValueSet& values) {
    append(pool, values);
    sort_unique(pool);
    if (pool.size() > watch::max_list_size) pool = values;
}

// Whether a value that the change took away is back.
bool is_undone(const History::Change& change, const ValueSet& seen) {
    return std::ranges::any_of(
        seen, [&](const Bytes& value) { return contains(change.before, value) && !contains(change.after, value); });
}

}  // namespace

History History::read(WireReader& reader, BytesView origin) {
    History history;
    const unsigned flags = reader.u8();
    history.current = read_values(reader, origin);
    if ((flags & has_change) != 0) {
        history.change = Change{read_values(reader, origin), read_values(reader, origin), watch::read_time(reader),
                                reader.u8() != 0};
    }
    if ((flags & has_variation) != 0) {
        history.variation = Variation{read_values(reader, origin), reader.u8(), watch::read_time(reader)};
    }
    return history;
}

void History::write(Bytes& out, BytesView origin) const {
    put_u8(out, (change ? has_change : 0) | (variation ? has_variation : 0));
    put_values(out, current, origin);
    if (change) {
        put_values(out, change->before, origin);
        put_values(out, change->after, origin);
        watch::put_time(out, change->since);
        put_u8(out, change->follows_another ? 1 : 0);
    }
    if (variation) {
        put_values(out, variation->pool, origin);
        put_u8(out, variation->quiet_runs);
        watch::put_time(out, variation->last_varied);
    }
}

bool History::update(const Observation& seen) {
    if (!variation && seen.agreed && seen.values == current) return false;
    bool important = true;
    if (variation) {
        important = update_varying(seen);
    } else {
        update_steady(seen);
    }
    current = seen.values;
    return important;
}

void History::update_steady(const Observation& seen) {
    // An old value is back, or this is the third change in a row.
    const bool rotates = change && (is_undone(*change, seen.values) || change->follows_another);
    if (seen.may_vary && (!seen.agreed || rotates)) {
        variation = Variation{.pool = current, .last_varied = seen.time};
        if (change) add_to_pool(variation->pool, change->before);
        add_to_pool(variation->pool, seen.values);
        change.reset();
    } else if (change && seen.values == change->before) {
        change.reset();
    } else {
        change = Change{current, seen.values, seen.time, change.has_value()};
    }
}

bool History::update_varying(const Observation& seen) {
    if (!variation) return false;
    auto& [pool, quiet_runs, last_varied] = *variation;
    if (!seen.agreed || seen.values != current) last_varied = seen.time;
    if (seen.time - last_varied >= steady_again_after) {
        variation.reset();
        return true;
    }
    if (std::ranges::includes(pool, seen.values)) {
        if (quiet_runs < runs_to_learn_pool) ++quiet_runs;
        return false;
    }
    const bool pool_was_complete = std::exchange(quiet_runs, 0) >= runs_to_learn_pool;
    if (!change && pool_was_complete && !overlap(pool, seen.values)) {
        change = Change{std::exchange(pool, seen.values), seen.values, seen.time};
        return true;
    }
    add_to_pool(pool, seen.values);
    if (!change || !is_undone(*change, seen.values)) return false;
    add_to_pool(pool, change->before);
    change.reset();
    return true;
}

}  // namespace zonewarden::names
