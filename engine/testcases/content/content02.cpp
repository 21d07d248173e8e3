#include "engine/check/check.hpp"
#include "engine/testcases/content/content.hpp"

namespace zonewarden::content02 {
namespace {

constexpr Tag chain_missing{
    .name = "C02_CHAIN_MISSING",
    .level = Level::error,
    .message = "The zone has keys, but no NSEC or NSEC3 record.",
    .why = "Unless its servers sign their answers as they send them, they cannot prove that a name does not exist.",
    .remedy = "Sign the zone. If the servers sign online, skip Content01 and Content02.",
    .reference = "RFC 4035, section 2.3",
};
constexpr Tag denial_missing{
    .name = "C02_RECORD_MISSING",
    .level = Level::error,
    .message = "Names lack their NSEC or NSEC3 record ({count} in all): {examples}.",
    .why = "Validating resolvers answer SERVFAIL for names or types that do not exist there.",
    .remedy = "Sign the zone again, and check that nothing edits it after signing.",
    .reference = "RFC 4035, section 2.3; RFC 5155, section 7.1",
};
constexpr Tag denial_extra{
    .name = "C02_RECORD_EXTRA",
    .level = Level::error,
    .message =
        "NSEC or NSEC3 records belong to no name of the zone, or are a second one for their name ({count} in all): "
        "{examples}.",
    .why = "They claim that a name exists which does not, so validating resolvers may answer SERVFAIL for it.",
    .remedy = "Sign the zone again, and check that nothing edits it after signing.",
    .reference = "RFC 4035, section 2.3; RFC 5155, section 7.1",
};
constexpr Tag chain_broken{
    .name = "C02_CHAIN_BROKEN",
    .level = Level::error,
    .message = "NSEC or NSEC3 records do not point to the next name in the chain ({count} in all): {examples}.",
    .why = "The chain has a gap, or denies a name that exists. Resolvers may answer SERVFAIL or NXDOMAIN there.",
    .remedy = "Sign the zone again, and check that nothing edits it after signing.",
    .reference = "RFC 4034, section 4.1.1; RFC 5155, section 3.1.7",
};
constexpr Tag bitmap_wrong{
    .name = "C02_BITMAP_WRONG",
    .level = Level::error,
    .message = "NSEC or NSEC3 records list other types than their name has ({count} in all): {examples}.",
    .why =
        "Resolvers deny a type that is not listed from their cache, and answer SERVFAIL for one that is listed but "
        "absent.",
    .remedy = "Sign the zone again, and check that nothing edits it after signing.",
    .reference = "RFC 4034, section 4.1.2; RFC 8198, section 5",
};
constexpr Tag opt_out_missing{
    .name = "C02_OPT_OUT_MISSING",
    .level = Level::error,
    .message =
        "Unsigned delegations have no NSEC3 record, and the one that covers them lacks the opt-out flag ({count} in"
        " all): {examples}.",
    .why = "Nothing proves that these child zones are unsigned, so validating resolvers reject all their names.",
    .remedy = "Sign the zone again, and check that nothing edits it after signing.",
    .reference = "RFC 5155, section 6",
};
constexpr Tag nsec3param_missing{
    .name = "C02_NSEC3PARAM_MISSING",
    .level = Level::error,
    .message = "The zone has NSEC3 records, but no NSEC3PARAM record with flags 0.",
    .why = "Name servers need that record to choose the NSEC3 records for a negative answer.",
    .remedy = "Sign the zone again, and check that nothing edits it after signing.",
    .reference = "RFC 5155, section 4",
};
constexpr Tag nsec3param_unusable{
    .name = "C02_NSEC3PARAM_UNUSABLE",
    .level = Level::error,
    .message = "The NSEC3 chain has an unknown hash algorithm or more than 2500 iterations, so it was not checked.",
    .why = "Resolvers cannot use such a chain either.",
    .remedy = "Sign the zone with the NSEC3 parameters `1 0 0 -`.",
    .reference = "RFC 9276, section 3.1",
};
constexpr Tag complete{
    .name = "C02_CHAIN_COMPLETE",
    .level = Level::info,
    .message = "The NSEC or NSEC3 chain matches the zone.",
};

Task<> run(Check& check) {
    const auto summary = content::summary_for(check);
    if (!summary) co_return;
    if (!summary->has_keys) co_return check.not_applicable();
    const bool at_fault = content::report_faults(check, *summary,
                                                 {{ZoneFault::chain_missing, &chain_missing},
                                                  {ZoneFault::denial_missing, &denial_missing},
                                                  {ZoneFault::denial_extra, &denial_extra},
                                                  {ZoneFault::chain_broken, &chain_broken},
                                                  {ZoneFault::bitmap_wrong, &bitmap_wrong},
                                                  {ZoneFault::opt_out_missing, &opt_out_missing},
                                                  {ZoneFault::nsec3param_missing, &nsec3param_missing},
                                                  {ZoneFault::nsec3param_unusable, &nsec3param_unusable}});
    if (!at_fault) check.report(complete);
}

}  // namespace

extern const TestCase testcase{
    .id = "Content02",
    .title = "The NSEC or NSEC3 chain is complete",
    .run = run,
    .tags = {&chain_missing, &denial_missing, &denial_extra, &chain_broken, &bitmap_wrong, &opt_out_missing,
             &nsec3param_missing, &nsec3param_unusable, &complete},
    .symptom = Symptom::bogus,
};

}  // namespace zonewarden::content02
