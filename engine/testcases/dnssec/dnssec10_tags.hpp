#pragma once

#include "engine/testcases/dnssec/explanations.hpp"

namespace zonewarden::dnssec10 {

using namespace dnssec;

inline constexpr std::string_view rebuild =
    "Have the signer rebuild the NSEC or NSEC3 chain, and transfer the whole zone to these servers.";
inline constexpr std::string_view reference = "RFC 4035, section 3.1.3; RFC 5155, section 7.2";

inline constexpr Explanation on_no_proof{
    "Validating resolvers turn a negative answer without a proof into SERVFAIL, which can hold up mail and IPv6 "
    "clients.",
    rebuild, reference};
inline constexpr Explanation on_wrong_proof{
    "A record that belongs to another name proves nothing, so validating resolvers reject the answer.", rebuild,
    reference};
inline constexpr Explanation on_wrong_types{
    "Resolvers take the list at its word, and may deny records that exist without asking the server again.",
    "Sign the zone again. An on-line signer must list every type that the apex has.",
    "RFC 4034, section 4.1.2; RFC 8198"};
inline constexpr Explanation on_soa{"Resolvers need the zone's SOA record to cache a negative answer.",
                                    "Upgrade the name server, or fix the load balancer that answers in its place.",
                                    "RFC 2308, section 3"};
inline constexpr Explanation on_mixture{
    "A signer uses either NSEC or NSEC3. Unless the zone has several signers, its servers hold different or "
    "half-converted copies.",
    "Nothing, if two providers sign the zone or it is changing from one to the other. Otherwise sign and transfer it "
    "again.",
    "RFC 5155, sections 10.4 and 10.5; RFC 8901, section 5", Nature::transient};
inline constexpr Explanation on_wrong_answer{
    "Resolvers discard an answer that does not fit the question, and may give up on the server.",
    "Upgrade the name server, or fix the load balancer that answers in its place.", "RFC 1034, section 4.3.2"};
inline constexpr Explanation on_parameters{
    "Secondary servers choose the NSEC3 chain by the one NSEC3PARAM record at the apex.",
    "Remove the NSEC3PARAM records that are left over, and sign the zone again.", "RFC 5155, section 4"};

inline constexpr Tag has_nsec{"DS10_HAS_NSEC", Level::info, "The zone proves absence with NSEC on {servers}."};
inline constexpr Tag nsec_several = explained("DS10_ERR_MULT_NSEC", Level::error, on_several_denials,
                                              "A query at the apex got more than one NSEC record from {servers}.");
inline constexpr Tag nsec_not_apex =
    explained("DS10_NSEC_MISMATCHES_APEX", Level::error, on_wrong_proof,
              "A query at the apex got the NSEC record of another name from {servers}.");
inline constexpr Tag nsec_wrong_types =
    explained("DS10_NSEC_ERR_TYPE_LIST", Level::error, on_wrong_types,
              "The apex NSEC record from {servers} omits a type that must be there, or lists one that must not.");
inline constexpr Tag nsec_no_soa =
    explained("DS10_NSEC_NODATA_MISSING_SOA", Level::error, on_soa,
              "The empty answer from {servers} to the NSEC3PARAM query has an NSEC record but no SOA record.");
inline constexpr Tag nsec_wrong_soa =
    explained("DS10_NSEC_NODATA_WRONG_SOA", Level::error, on_soa,
              "The empty answer from {servers} to the NSEC3PARAM query has the SOA record of {domain}.", "domain");
inline constexpr Tag nsec_unsigned =
    explained("DS10_NSEC_MISSING_SIGNATURE", Level::error, on_missing_signature,
              "The NSEC record in the reply from {servers} to the NSEC3PARAM query has no signature.");
inline constexpr Tag nsec_not_yet_valid = explained(
    "DS10_NSEC_RRSIG_NOT_YET_VALID", Level::error, on_future_signature,
    "The signature by key {keytag} over the apex NSEC record from {servers} is dated in the future.", "keytag");
inline constexpr Tag nsec_expired =
    explained("DS10_NSEC_RRSIG_EXPIRED", Level::error, on_expired_signature,
              "The signature by key {keytag} over the apex NSEC record from {servers} has expired.", "keytag");
inline constexpr Tag nsec_no_key = explained(
    "DS10_NSEC_RRSIG_NO_DNSKEY", Level::warning, on_unknown_key,
    "The apex NSEC record from {servers} is signed by key {keytag}, which the zone does not publish there.", "keytag");
inline constexpr Tag nsec_bogus =
    explained("DS10_NSEC_RRSIG_VERIFY_ERROR", Level::error, on_bad_signature,
              "The signature by key {keytag} over the apex NSEC record from {servers} does not verify.", "keytag");
inline constexpr Tag nsec_unverified =
    explained("DS10_NSEC_NO_VERIFIED_SIGNATURE", Level::error, on_bad_signature,
              "None of the signatures over the apex NSEC record from {servers} is valid.");

inline constexpr Tag has_nsec3{"DS10_HAS_NSEC3", Level::info, "The zone proves absence with NSEC3 on {servers}."};
inline constexpr Tag nsec3_several = explained("DS10_ERR_MULT_NSEC3", Level::error, on_several_denials,
                                               "A query at the apex got more than one NSEC3 record from {servers}.");
inline constexpr Tag nsec3_not_apex =
    explained("DS10_NSEC3_MISMATCHES_APEX", Level::error, on_wrong_proof,
              "A query at the apex got the NSEC3 record of another name from {servers}.");
inline constexpr Tag nsec3_wrong_types =
    explained("DS10_NSEC3_ERR_TYPE_LIST", Level::error, on_wrong_types,
              "The apex NSEC3 record from {servers} omits a type that must be there, or lists one that must not.");
inline constexpr Tag nsec3_no_soa =
    explained("DS10_NSEC3_NODATA_MISSING_SOA", Level::error, on_soa,
              "The empty answer from {servers} to the NSEC query has an NSEC3 record but no SOA record.");
inline constexpr Tag nsec3_wrong_soa =
    explained("DS10_NSEC3_NODATA_WRONG_SOA", Level::error, on_soa,
              "The empty answer from {servers} to the NSEC query has the SOA record of {domain}.", "domain");
inline constexpr Tag nsec3_unsigned =
    explained("DS10_NSEC3_MISSING_SIGNATURE", Level::error, on_missing_signature,
              "The NSEC3 record in the reply from {servers} to the NSEC query has no signature.");
inline constexpr Tag nsec3_not_yet_valid = explained(
    "DS10_NSEC3_RRSIG_NOT_YET_VALID", Level::error, on_future_signature,
    "The signature by key {keytag} over the apex NSEC3 record from {servers} is dated in the future.", "keytag");
inline constexpr Tag nsec3_expired =
    explained("DS10_NSEC3_RRSIG_EXPIRED", Level::error, on_expired_signature,
              "The signature by key {keytag} over the apex NSEC3 record from {servers} has expired.", "keytag");
inline constexpr Tag nsec3_no_key = explained(
    "DS10_NSEC3_RRSIG_NO_DNSKEY", Level::warning, on_unknown_key,
    "The apex NSEC3 record from {servers} is signed by key {keytag}, which the zone does not publish there.", "keytag");
inline constexpr Tag nsec3_bogus =
    explained("DS10_NSEC3_RRSIG_VERIFY_ERROR", Level::error, on_bad_signature,
              "The signature by key {keytag} over the apex NSEC3 record from {servers} does not verify.", "keytag");
inline constexpr Tag nsec3_unverified =
    explained("DS10_NSEC3_NO_VERIFIED_SIGNATURE", Level::error, on_bad_signature,
              "None of the signatures over the apex NSEC3 record from {servers} is valid.");

inline constexpr Tag nsec_query_failed = explained("DS10_NSEC_QUERY_RESPONSE_ERR", Level::error, on_failed_denial,
                                                   "The NSEC query got no authoritative NOERROR reply from {servers}.");
inline constexpr Tag nsec_wrong_answer = explained("DS10_NSEC_GIVES_ERR_ANSWER", Level::error, on_wrong_answer,
                                                   "The NSEC query got records of another type from {servers}.");
inline constexpr Tag nsec_inconsistent =
    explained("DS10_INCONSISTENT_NSEC", Level::error, on_no_proof,
              "Of the NSEC and the NSEC3PARAM query, only one got an NSEC record from {servers}.");

inline constexpr Tag parameters_query_failed =
    explained("DS10_NSEC3PARAM_QUERY_RESPONSE_ERR", Level::error, on_failed_denial,
              "The NSEC3PARAM query got no authoritative NOERROR reply from {servers}.");
inline constexpr Tag parameters_wrong_answer =
    explained("DS10_NSEC3PARAM_GIVES_ERR_ANSWER", Level::error, on_wrong_answer,
              "The NSEC3PARAM query got records of another type from {servers}.");
inline constexpr Tag parameters_several = explained("DS10_ERR_MULT_NSEC3PARAM", Level::error, on_parameters,
                                                    "The NSEC3PARAM query got more than one record from {servers}.");
inline constexpr Tag parameters_not_apex =
    explained("DS10_NSEC3PARAM_MISMATCHES_APEX", Level::error, on_parameters,
              "The NSEC3PARAM query got the record of another name from {servers}.");
inline constexpr Tag nsec3_inconsistent =
    explained("DS10_INCONSISTENT_NSEC3", Level::error, on_no_proof,
              "Of the NSEC and the NSEC3PARAM query, only one shows NSEC3 in use on {servers}.");

inline constexpr Tag mixed = explained("DS10_MIXED_NSEC_NSEC3", Level::error, on_mixture,
                                       "The NSEC and NSEC3PARAM queries show both NSEC and NSEC3 in use on {servers}.");
inline constexpr Tag servers_disagree =
    explained("DS10_INCONSISTENT_NSEC_NSEC3", Level::error, on_mixture,
              "The zone uses NSEC on {nsec_servers}, but NSEC3 on {nsec3_servers}.");
inline constexpr Tag neither = explained(
    "DS10_EXPECTED_NSEC_NSEC3_MISSING", Level::error, on_no_proof,
    "The NSEC and NSEC3PARAM queries show neither NSEC nor NSEC3 on {servers}, although the zone has keys there.");
inline constexpr Tag unsupported = explained("DS10_ALGO_NOT_SUPPORTED_BY_ZM", Level::notice, on_unsupported_algorithm,
                                             "Key {keytag} signs negative answers from {servers} with algorithm "
                                             "{algo_num} ({algo_mnemo}), which cannot be checked.",
                                             "keytag algo_num");
inline constexpr Tag zone_without_keys =
    as_advice(explained("DS10_ZONE_NO_DNSSEC", Level::notice, on_zone_without_keys,
                        "The DNSKEY query got no keys from {servers}, so there is no NSEC or NSEC3 to examine."));
inline constexpr Tag server_without_keys = explained("DS10_SERVER_NO_DNSSEC", Level::error, on_server_without_keys,
                                                     "The DNSKEY query got no keys from {servers}, so their negative "
                                                     "answers were not examined. Other servers have keys.");

}  // namespace zonewarden::dnssec10
