#pragma once

#include "daemon/api/resources.hpp"

namespace zonewarden::api {

// Null if the date is not known.
Json registration_expiry_json(const ZoneView& zone);
// Null if the zone's registration is not looked up.
Json registration_json(const ZoneView& zone);

}  // namespace zonewarden::api
