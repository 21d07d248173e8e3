#pragma once

#include "engine/testcases/health/survey.hpp"

// What will break the zone within a day, unless somebody acts.
namespace zonewarden::health01 {

// `above` are the signatures of the chain of trust down to the zone. If `report` is false, it only learns when the
// signers renew.
void check_signature_expiry(Check& check, const Survey& survey, const dnssec::SignaturePeriods& above, bool report);

// The SOA query that asks a secondary how long its copy of the zone will last (RFC 7314).
Query expire_query(const Name& zone);
void check_zone_expiry(Check& check, const std::vector<Answer>& answers);

}  // namespace zonewarden::health01
