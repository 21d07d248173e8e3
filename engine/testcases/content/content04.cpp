#include "engine/check/check.hpp"
#include "engine/testcases/content/content.hpp"

namespace zonewarden::content04 {
namespace {

constexpr Tag apex_ns_missing{
    .name = "C04_APEX_NS_MISSING",
    .level = Level::error,
    .message = "The zone has no NS record at its apex.",
    .why = "Most name servers refuse to load such a zone.",
    .remedy = "Add NS records for the zone's servers.",
    .reference = "RFC 1034, section 4.2.1",
};
constexpr Tag cname_with_other_data{
    .name = "C04_CNAME_AND_OTHER_DATA",
    .level = Level::error,
    .message = "Names have a CNAME record beside other data ({count} in all): {examples}.",
    .why = "What a resolver answers depends on what it has cached, and most name servers refuse to load the zone.",
    .remedy = "Remove either the CNAME record or the other records.",
    .reference = "RFC 2181, section 10.1",
};
constexpr Tag several_records{
    .name = "C04_MULTIPLE_RECORDS",
    .level = Level::error,
    .message = "Names have more than one SOA, CNAME or DNAME record ({count} in all): {examples}.",
    .why = "Only one is allowed, and most name servers refuse to load the zone.",
    .remedy = "Keep one record.",
    .reference = "RFC 1035, section 5.2; RFC 2181, section 10.1; RFC 6672, section 2.4",
};
constexpr Tag misplaced{
    .name = "C04_MISPLACED_RECORD",
    .level = Level::error,
    .message = "SOA records are below the apex, or DS records are not at a delegation ({count} in all): {examples}.",
    .why = "An SOA record belongs at a zone's apex, and a DS record beside the NS records in the parent zone.",
    .remedy = "Move the record to its zone, or add the delegation's NS records.",
    .reference = "RFC 1035, section 5.2; RFC 4035, section 2.4",
};
constexpr Tag address_missing{
    .name = "C04_GLUE_MISSING",
    .level = Level::error,
    .message = "Name servers within the zone have no address record or glue ({count} in all): {examples}.",
    .why = "Resolvers have nowhere else to find these addresses, so they cannot use the servers.",
    .remedy = "Add A or AAAA records for each server, or correct its name.",
    .reference = "RFC 9471, section 2.1",
};
constexpr Tag target_is_cname{
    .name = "C04_TARGET_IS_CNAME",
    .level = Level::error,
    .message = "MX, NS or SRV records point to a CNAME ({count} in all): {examples}.",
    .why = "Some resolvers and mail servers do not follow a CNAME there.",
    .remedy = "Point the record to the name that has the addresses.",
    .reference = "RFC 2181, section 10.3; RFC 2782",
};
constexpr Tag occluded{
    .name = "C04_OCCLUDED",
    .level = Level::notice,
    .message = "RRsets are hidden by a delegation or a DNAME record, and are not glue ({count} in all): {examples}.",
    .why = "They are in the zone, but no query is ever answered with them.",
    .remedy = "Move them to the child zone, or remove them.",
    .reference = "RFC 5936, section 3.5",
};
constexpr Tag out_of_zone{
    .name = "C04_OUT_OF_ZONE",
    .level = Level::warning,
    .message = "Records are outside the zone ({count} in all): {examples}.",
    .why = "Name servers ignore them or refuse the zone.",
    .remedy = "Correct their owner names or the $ORIGIN line before them, or remove them.",
    .reference = "RFC 1035, section 5.2",
};
constexpr Tag sound{
    .name = "C04_STRUCTURE_VALID",
    .level = Level::info,
    .message = "The {count} records of serial {serial} are in valid places.",
};

Task<> run(Check& check) {
    const auto summary = content::summary_for(check);
    if (!summary) co_return;
    const bool at_fault = content::report_faults(check, *summary,
                                                 {{ZoneFault::apex_ns_missing, &apex_ns_missing},
                                                  {ZoneFault::cname_with_other_data, &cname_with_other_data},
                                                  {ZoneFault::several_records, &several_records},
                                                  {ZoneFault::misplaced, &misplaced},
                                                  {ZoneFault::address_missing, &address_missing},
                                                  {ZoneFault::target_is_cname, &target_is_cname},
                                                  {ZoneFault::occluded, &occluded},
                                                  {ZoneFault::out_of_zone, &out_of_zone}});
    if (!at_fault) check.report(sound, {{"count", summary->records}, {"serial", summary->serial}});
}

}  // namespace

extern const TestCase testcase{
    .id = "Content04",
    .title = "Every record is in a valid place",
    .run = run,
    .tags = {&apex_ns_missing, &cname_with_other_data, &several_records, &misplaced, &address_missing, &target_is_cname,
             &occluded, &out_of_zone, &sound},
};

}  // namespace zonewarden::content04
