#pragma once

#include "daemon/registration/state.hpp"
#include "daemon/store/sqlite.hpp"

// The tables of registrations. Both functions throw StoreError.
namespace zonewarden {

RegistrationState read_registrations(Database& database);
void write_registrations(Database& database, const RegistrationState& change);

}  // namespace zonewarden
