#pragma once

#include "engine/dns/message.hpp"

namespace zonewarden {

// The zone below `asked` to which a server of `asked` refers, or null. Unlike Message::referral(), this also finds a
// referral that wrongly has the AA flag, which resolvers follow. Only the zone that was asked tells such a referral
// from an empty answer with the zone's own NS set.
const Name* referral_below(const Message& reply, const Name& asked);

}  // namespace zonewarden
