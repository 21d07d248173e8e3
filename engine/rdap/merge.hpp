#pragma once

#include "engine/rdap/client.hpp"

namespace zonewarden::rdap {

// Makes `result` what is known of a domain after the look-up, given what was known before it. A server that fails or
// leaves something out does not erase its earlier answer; `result.failure` then says so. Changes are noted.
void merge_with_earlier(LookupResult& result, const Registration& earlier, WallTime now);

}  // namespace zonewarden::rdap
