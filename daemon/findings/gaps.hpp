#pragma once

#include <map>

#include "engine/check/settings.hpp"

namespace zonewarden {

// What one test case could not examine in one run. Unknown is not clear: a finding outlasts a new gap. It does not
// outlast a gap that was there when it was seen, or one dead server would freeze all of a zone's findings.
class Gaps {
public:
    Gaps(const TestResult& result, const Report& report, const RunOptions& options);
    explicit Gaps(BytesView packed);
    Bytes pack() const;

    // Whether anything is less examined than it was `before`.
    bool wider_than(const Gaps& before) const;
    // Whether a server that a finding named `before` may be missing from it only because it was not examined.
    bool hides(const Server& member, const Gaps& before) const;
    // For a member that is kept unseen: it goes on being judged against the run that last saw it.
    void carry(const Server& member, const Gaps& before);

private:
    enum class Depth : std::uint8_t {
        none,
        partial,  // some query got no reply
        total,    // a server that does not even answer for the SOA, or a name that did not resolve
        blind,    // the monitor could not ask
    };

    Depth depth(const Server& key) const;
    bool has_new_names(const Gaps& before) const;

    std::map<Server, Depth> depths_;  // each key is only an address or only a name
    Addresses known_;                 // of the zone's servers in this run; not packed
};

// `seen`, or nothing, with the `kept` members of `earlier` put back. Nothing if neither leaves a finding.
std::optional<Finding> with_members_kept(std::optional<Finding> seen, const Finding& earlier, const Servers& kept);

}  // namespace zonewarden
