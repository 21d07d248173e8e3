#pragma once

#include "daemon/findings/zone_view.hpp"

namespace zonewarden::api {

struct ChainLink {
    std::string_view name;
    std::string_view state;              // ok, warning, broken, insecure or unknown
    std::vector<std::string_view> tags;  // of the findings of WARNING and above that concern it
};

// The delegation, and then the chain of trust from the top: parent_keys, ds, keys, data.
std::vector<ChainLink> chain_of(const ZoneView& zone, const Topology& topology);

}  // namespace zonewarden::api
