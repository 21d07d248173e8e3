// The parent's DS records must use digest types that are fit for delegation (RFC 9904).
#include "engine/report/parent_lag.hpp"
#include "engine/testcases/dnssec/evidence.hpp"
#include "engine/testcases/dnssec/explanations.hpp"
#include "engine/testcases/dnssec/grouped_findings.hpp"
#include "engine/testcases/dnssec/registry.hpp"

namespace zonewarden::dnssec01 {
namespace {

using namespace dnssec;

constexpr std::uint8_t sha256 = 2;
constexpr std::string_view identity = "keytag ds_algo_num";
constexpr std::string_view use_sha256 = "Register a DS record with digest type 2, SHA-256, then remove this one.";
constexpr std::string_view reference = "RFC 9904";

constexpr Explanation on_weak_digest{"This digest is no longer safe, and resolvers are dropping it.", use_sha256,
                                     reference};
constexpr Explanation on_unusable_digest{
    "Resolvers ignore a DS record whose digest type they do not know. If all are such, the zone is unprotected.",
    use_sha256, reference};
constexpr Explanation on_missing_sha256{
    "SHA-256 is the one digest type that is both safe and known to every validator.",
    "Register a DS record with digest type 2 for this key.", reference};
constexpr Explanation on_silent_parent{
    "Validating resolvers cannot resolve the zone while they cannot get its DS records.",
    "Tell the operator of the parent zone.", "RFC 4035, section 3.1.4.1"};
constexpr Explanation on_no_ds{"Resolvers only check a zone's signatures if its parent has a DS record for it.",
                               "Give the registrar the DS record of the zone's key-signing key.",
                               "RFC 4035, section 2.4"};

constexpr Tag digest_ok{
    .name = "DS01_DS_ALGO_OK",
    .level = Level::info,
    .message = "The DS record for key {keytag} from {servers} has digest type {ds_algo_num}, {ds_algo_descr}.",
    .identity = identity,
};
constexpr Tag deprecated = explained(
    "DS01_DS_ALGO_DEPRECATED", Level::error, on_weak_digest,
    "The DS record for key {keytag} from {servers} has the deprecated digest type {ds_algo_num}, {ds_algo_descr}.",
    identity);
constexpr Tag not_for_ds = explained(
    "DS01_DS_ALGO_NOT_DS", Level::error, on_unusable_digest,
    "The DS record for key {keytag} from {servers} has digest type {ds_algo_num}, which no DS record may have.",
    identity);
constexpr Tag private_use =
    explained("DS01_DS_ALGO_PRIVATE", Level::error, on_unusable_digest,
              "The DS record for key {keytag} from {servers} has the private digest type {ds_algo_num}.", identity);
constexpr Tag reserved =
    explained("DS01_DS_ALGO_RESERVED", Level::error, on_unusable_digest,
              "The DS record for key {keytag} from {servers} has the reserved digest type {ds_algo_num}.", identity);
constexpr Tag unassigned =
    explained("DS01_DS_ALGO_UNASSIGNED", Level::error, on_unusable_digest,
              "The DS record for key {keytag} from {servers} has the unassigned digest type {ds_algo_num}.", identity);
constexpr Tag sha256_missing =
    as_advice(explained("DS01_DS_ALGO_2_MISSING", Level::notice, on_missing_sha256,
                        "None of the DS records for key {keytag} from {servers} has a SHA-256 digest.", "keytag"));
constexpr Tag no_response = explained("DS01_NO_RESPONSE", Level::warning, on_silent_parent,
                                      "The DS query got no usable reply from any of the parent's servers: {servers}.");
constexpr Tag server_without_ds =
    explained("DS01_PARENT_SERVER_NO_DS", Level::error, on_uneven_parent,
              "The DS query got no record from {servers}, but did from the parent's other servers.");
constexpr Tag parent_without_ds =
    as_advice(explained("DS01_PARENT_ZONE_NO_DS", Level::notice, on_no_ds,
                        "The DS query got no record from the parent's servers: {servers}."));
constexpr Tag root_without_ds{
    .name = "DS01_ROOT_N_NO_UNDEL_DS",
    .level = Level::info,
    .message = "The root zone has no parent to ask for DS records, and none were given.",
};
constexpr Tag undelegated_without_ds{
    .name = "DS01_UNDEL_N_NO_UNDEL_DS",
    .level = Level::info,
    .message = "An undelegated test does not ask the parent for DS records, and none were given.",
};

void classify(GroupedFindings& findings, const Query& query, const DsSet& set, const Ds& ds) {
    const RegistryEntry digest = digest_entry(ds.digest_type);
    Arguments arguments{{"keytag", ds.keytag}, {"ds_algo_num", ds.digest_type}};
    // Resolvers ignore a weak digest beside a SHA-256 one (RFC 4509, section 3).
    const bool superseded = digest.status == RegistryStatus::deprecated &&
                            std::any_of(set.records.begin(), set.records.end(), [&](const Ds& other) {
                                return other.keytag == ds.keytag && other.digest_type == sha256;
                            });
    const auto add = [&](const Tag& tag) {
        findings.add(tag, query, set.server, std::move(arguments), superseded ? Level::warning : Level::critical);
    };
    switch (digest.status) {
        case RegistryStatus::private_use: add(private_use); return;
        case RegistryStatus::reserved: add(reserved); return;
        case RegistryStatus::unassigned: add(unassigned); return;
        default: arguments.push_back({"ds_algo_descr", digest.description});
    }
    if (digest.status == RegistryStatus::other_purpose) {
        add(not_for_ds);
    } else {
        add(digest.status == RegistryStatus::deprecated ? deprecated : digest_ok);
    }
}

Task<> run(Check& check) {
    if (!co_await applies(check)) co_return;
    const Query query = apex_query(check, RrType::ds);
    const DsAnswers& parent = co_await ask_ds(check);

    GroupedFindings findings;
    for (const DsSet& set : parent.with_ds) {
        std::map<std::uint16_t, bool> has_sha256;
        for (const Ds& ds : set.records) {
            classify(findings, query, set, ds);
            has_sha256[ds.keytag] |= ds.digest_type == sha256;
        }
        for (const auto& [keytag, found] : has_sha256) {
            if (!found) findings.add(sha256_missing, query, set.server, {{"keytag", keytag}});
        }
    }
    findings.report_servers(check);

    if (parent.unknown()) check.report_servers(no_response, query, parent.unusable);
    if (check.options().given_ds.empty()) {
        if (check.zone().is_root()) {
            check.report(root_without_ds);
        } else if (check.is_undelegated()) {
            check.report(undelegated_without_ds);
        }
    }
    if (parent.with_ds.empty()) {
        check.report_servers(parent_without_ds, query, parent.without_ds);
    } else {
        check.report_servers(server_without_ds, query, parent.without_ds, {parent_lag("DS")});
    }
}

}  // namespace

extern const TestCase testcase{
    .id = "DNSSEC01",
    .title = "DS records use a recommended digest type",
    .run = run,
    .tags = {&digest_ok, &deprecated, &not_for_ds, &private_use, &reserved, &unassigned, &sha256_missing, &no_response,
             &server_without_ds, &parent_without_ds, &root_without_ds, &undelegated_without_ds},
};

}  // namespace zonewarden::dnssec01
