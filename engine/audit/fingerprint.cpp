#include "engine/audit/fingerprint.hpp"

#include <algorithm>
#include <array>
#include <iterator>

#include "engine/base/containers.hpp"
#include "engine/base/stable_hash.hpp"

namespace zonewarden {

bool is_made_by_signer(RrType type) {
    using enum RrType;
    constexpr RrType signing_state_of_bind{65534};
    return contains(std::array{rrsig, nsec, nsec3, nsec3param, dnskey, cds, cdnskey, zonemd, signing_state_of_bind},
                    type);
}

ZoneFingerprint::ZoneFingerprint(const CompactZone& zone) {
    for (const ZoneNode& node : zone.nodes()) {
        StableHash hash;
        bool has_data = false;
        for (const CompactRecord& record : node.records) {
            if (is_made_by_signer(record.type)) continue;
            hash.add(static_cast<std::uint64_t>(record.type)).add(record.data());
            has_data = true;
        }
        if (has_data) hashes_.emplace_back(node.key(), hash.value());
    }
    hashes_.shrink_to_fit();
}

Tally ZoneFingerprint::differences(const CompactZone& copy) const {
    const ZoneFingerprint other(copy);
    decltype(hashes_) different;
    std::set_symmetric_difference(hashes_.begin(), hashes_.end(), other.hashes_.begin(), other.hashes_.end(),
                                  std::back_inserter(different));
    Tally names;
    for (std::size_t index = 0; index < different.size(); ++index) {
        const Bytes& key = different[index].first;
        if (index == 0 || key != different[index - 1].first) names.add([&] { return copy.name_of(key).text(); });
    }
    return names;
}

}  // namespace zonewarden
