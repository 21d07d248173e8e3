#pragma once

#include <cstdint>
#include <string_view>

namespace zonewarden {

// The same on every machine and in every release, as the database holds such values. FNV-1a, then a final mix.
class StableHash {
public:
    StableHash& add(std::string_view text) {
        for (const char octet : text) take(static_cast<std::uint8_t>(octet));
        return add(text.size());
    }
    StableHash& add(std::uint64_t number) {
        for (unsigned shift = 0; shift < 64; shift += 8) take(static_cast<std::uint8_t>(number >> shift));
        return *this;
    }

    std::uint64_t value() const {
        const std::uint64_t mixed = (state_ ^ (state_ >> 32U)) * 0xBF58476D1CE4E5B9U;
        return mixed ^ (mixed >> 29U);
    }

private:
    void take(std::uint8_t octet) { state_ = (state_ ^ octet) * 0x100000001B3U; }

    std::uint64_t state_ = 0xCBF29CE484222325U;
};

}  // namespace zonewarden
