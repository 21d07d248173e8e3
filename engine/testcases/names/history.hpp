// What Names03 remembers of one RRset, and how it tells a change from an answer that varies.
#pragma once

#include <chrono>
#include <optional>
#include <vector>

#include "engine/base/time.hpp"
#include "engine/dns/wire.hpp"

namespace zonewarden::names {

// Sorted, without duplicates.
using ValueSet = std::vector<Bytes>;

// What the servers answer in one run.
struct Observation {
    ValueSet values;        // of all servers together
    bool agreed = true;     // each of them gives all of these; false only with `may_vary`
    bool may_vary = false;  // round-robin and geographic answers are usual for this type
    WallTime time;
};

struct History {
    struct Change {
        ValueSet before;
        ValueSet after;
        WallTime since;
        bool follows_another = false;  // it came while the change before it was still reported
    };
    // Set while the answer differs between servers or queries.
    struct Variation {
        ValueSet pool;                // the values seen so far
        std::uint8_t quiet_runs = 0;  // in a row, without a new value
        WallTime last_varied;
    };

    // `origin` is the zone's name in wire format. Values often end in it, and are stored without that part.
    static History read(WireReader& reader, BytesView origin);
    void write(Bytes& out, BytesView origin) const;

    // False if all that it learnt is worth no write to disk.
    bool update(const Observation& seen);

    ValueSet current;
    std::optional<Change> change;  // the one to report
    std::optional<Variation> variation;

private:
    void update_steady(const Observation& seen);
    bool update_varying(const Observation& seen);
};

}  // namespace zonewarden::names
