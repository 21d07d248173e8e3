#pragma once

#include "engine/dns/name.hpp"

namespace zonewarden {

// Which of `count` shards watches the zone. By rendezvous hashing, the same on every machine and in every release.
unsigned shard_of(const Name& zone, unsigned count);

}  // namespace zonewarden
