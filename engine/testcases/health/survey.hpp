#pragma once

#include "engine/testcases/health/delegation.hpp"
#include "engine/testcases/health/resolution.hpp"

// Puts the questions that matter to users to each delegated address.
namespace zonewarden::health01 {

// What one address makes of one question.
struct ServerOutcome {
    bool answered = false;       // validly, under the keys of some server
    std::optional<Fault> fault;  // it can have both, if another server's keys do not validate the answer
    dnssec::SignaturePeriods periods;
};

// One row for each question, the DNSKEY set first if the zone is secure. Each has one outcome for each of `servers`.
using Survey = std::vector<std::vector<ServerOutcome>>;

Task<Survey> survey_servers(Check& check, const Servers& servers, const std::vector<Ds>& ds_records);
// The same for `questions` alone, each of which must have data. They have no rows if no server has valid keys.
Task<Survey> survey_names(Check& check, const Servers& servers, const std::vector<Ds>& ds_records,
                          const std::vector<Question>& questions);

}  // namespace zonewarden::health01
