// How the Watch test cases keep their observations between runs: a version octet, then big-endian fields.
#pragma once

#include "engine/check/check.hpp"

namespace zonewarden::watch {

// No list in a test case's memory is longer, whatever the servers send.
inline constexpr std::size_t max_list_size = 64;

// A State has `version`, read() and write(). What cannot be read counts as no history.
template <class State>
State recall(const Check& check) {
    WireReader reader(check.earlier());
    if (reader.u8() != State::version) return {};
    State state = State::read(reader);
    return reader.finished() ? state : State{};
}

template <class State>
Bytes encode(const State& state) {
    Bytes out;
    put_u8(out, State::version);
    state.write(out);
    return out;
}

// Seconds since 1970 in 32 bits. WallTime() means "never".
void put_time(Bytes& out, WallTime time);
WallTime read_time(WireReader& reader);

// `write` is called as write(item, out), and `read` as read(reader).
template <class Item, class Write>
void put_list(Bytes& out, const std::vector<Item>& items, Write write) {
    const std::size_t size = std::min(items.size(), max_list_size);
    put_u8(out, size);
    for (std::size_t i = 0; i < size; ++i) std::invoke(write, items[i], out);
}

template <class Read>
auto read_list(WireReader& reader, Read read) {
    std::vector<decltype(read(reader))> items;
    for (std::size_t left = reader.u8(); left > 0 && reader.ok(); --left) items.push_back(read(reader));
    return items;
}

// A hash, for data that is only compared for equality. It is the same in every release, and never 0.
std::uint32_t fingerprint(BytesView data);
std::uint32_t fingerprint(const Records& rrset);
std::uint32_t fingerprint(const Server& server);
// Of MNAME and RNAME, which tell apart the copies of a zone that different operators maintain.
std::uint32_t source_of(const Soa& soa);

inline std::chrono::seconds duration_of(const Check& check, const Threshold& threshold) {
    return std::chrono::seconds(check.threshold(threshold));
}

}  // namespace zonewarden::watch
