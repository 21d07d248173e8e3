#include "engine/testcases/watch/cached_keys.hpp"

namespace zonewarden::watch {

Value::Numbers keytags_of(const KeyIds& keys) {
    Value::Numbers keytags;
    for (const std::uint32_t key : keys) keytags.push_back(key & 0xFFFFU);
    return keytags;
}

bool share_a_key(const KeyIds& left, const KeyIds& right) {
    return std::find_first_of(left.begin(), left.end(), right.begin(), right.end()) != left.end();
}

void put_keys(Bytes& out, const KeyIds& keys) {
    put_list(out, keys, [](std::uint32_t key, Bytes& to) { put_u32(to, key); });
}

KeyIds read_keys(WireReader& reader) {
    return read_list(reader, [](WireReader& from) { return from.u32(); });
}

CachedKeys CachedKeys::read(WireReader& reader) {
    return {{read_keys(reader), reader.u32()},
            read_list(reader, [](WireReader& from) { return RetiredKeys{read_keys(from), read_time(from)}; })};
}

void CachedKeys::write(Bytes& out) const {
    put_keys(out, served.keys);
    put_u32(out, served.ttl);
    put_list(out, retired, [](const RetiredKeys& version, Bytes& to) {
        put_keys(to, version.keys);
        put_time(to, version.until);
    });
}

void CachedKeys::serve(ServedKeys next, WallTime last_seen) {
    // A lower TTL also counts as a new version, because cached copies keep the old TTL.
    if (!served.keys.empty() && (next.keys != served.keys || next.ttl < served.ttl)) {
        const WallTime until = last_seen + std::chrono::seconds(served.ttl);
        const auto same = std::find_if(retired.begin(), retired.end(),
                                       [this](const RetiredKeys& version) { return version.keys == served.keys; });
        if (same != retired.end()) {
            same->until = std::max(same->until, until);
        } else {
            if (retired.size() >= max_retired) retired.erase(retired.begin());
            retired.push_back({served.keys, until});
        }
    }
    served = std::move(next);
}

void CachedKeys::expire(WallTime now) {
    std::erase_if(retired, [now](const RetiredKeys& version) { return version.until <= now; });
}

}  // namespace zonewarden::watch
