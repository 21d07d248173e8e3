// CAA records say which certificate authorities may issue for the domain (RFC 8659).
#include "engine/check/explanation.hpp"
#include "engine/testcases/zone/apex.hpp"
#include "engine/testcases/zone/caa.hpp"

namespace zonewarden::zone15 {
namespace {

constexpr std::string_view why_unanswered =
    "A certificate authority that cannot complete the CAA look-up may refuse to issue or renew a certificate.";
constexpr std::string_view server_remedy =
    "If the server answers other queries, upgrade it or the firewall before it: a zone without CAA records must "
    "still get an empty NOERROR reply.";
constexpr std::string_view why_ignored = "Certificate authorities ignore this record, so it restricts nothing.";
constexpr std::string_view tag_remedy = "Correct the property's name; the usual ones are issue, issuewild and iodef.";
constexpr std::string_view record_format = "RFC 8659, section 4.1";

constexpr Tag no_response{
    .name = "Z15_NO_RESPONSE_CAA_QUERY",
    .level = Level::warning,
    .message = "The CAA query got no reply from {addresses}.",
    .why = why_unanswered,
    .remedy = server_remedy,
    .reference = "RFC 8659, section 6.1",
};
constexpr Tag unexpected_rcode{
    .name = "Z15_UNEXPECTED_RCODE_CAA",
    .level = Level::warning,
    .message = "The CAA query got {rcode} from {addresses}.",
    .identity = "rcode",
    .why = why_unanswered,
    .remedy = server_remedy,
    .reference = "RFC 8659, section 6.2",
};
constexpr Explanation on_disagreement{
    "Whether a certificate is issued depends on which server the certificate authority asks.",
    "Check zone transfers, and that every provider has the same CAA records.", "RFC 8659, section 3"};
constexpr Tag mixed = explained("Z15_MIXED_PRESENCE", Level::warning, on_disagreement,
                                "The CAA query gets no records from {servers}, although other servers have some.");
constexpr Tag inconsistent = explained("Z15_INCONSISTENT_CAA", Level::warning, on_disagreement,
                                       "The CAA query gets {count} different sets of records from {servers}.");
constexpr Tag unknown_critical{
    .name = "Z15_UNKNOWN_PROPERTY_CRITICAL",
    .level = Level::error,
    .message = "The unknown CAA property \"{caa_property}\" is marked critical (flags {caa_flags}).",
    .identity = "caa_property",
    .why = "No certificate authority may issue or renew any certificate for the domain.",
    .remedy = "Correct the property's name, or set the record's flags to 0.",
    .reference = "RFC 8659, section 4.5",
};
constexpr Tag invalid_tag{
    .name = "Z15_INVALID_PROPERTY_TAG",
    .level = Level::warning,
    .message =
        "The name of the CAA property \"{caa_property}\", with value \"{caa_value}\", is not letters and digits.",
    .identity = "caa_property caa_value",
    .why = "Certificate authorities ignore this record, or fail on the whole set.",
    .remedy = tag_remedy,
    .reference = record_format,
};
constexpr Tag invalid_issue{
    .name = "Z15_INVALID_ISSUE_VALUE",
    .level = Level::warning,
    .message = "The CAA property {caa_property} has the malformed value \"{caa_value}\".",
    .identity = "caa_property caa_value",
    .why = "A malformed value authorises nobody, so the certificate authority that was meant will refuse to issue.",
    .remedy = "Write the authority's domain without a final dot, then any parameters as \"; name=value\".",
    .reference = "RFC 8659, section 4.2",
};
constexpr Tag invalid_iodef{
    .name = "Z15_INVALID_IODEF_VALUE",
    .level = Level::warning,
    .message = "The CAA property iodef has the value \"{caa_value}\", which is not a mailto, http or https URL.",
    .identity = "caa_value",
    .why = "Certificate authorities cannot report requests that break the policy.",
    .remedy = "Write a full URL, such as mailto:security@example.org.",
    .reference = "RFC 8659, section 4.4",
};
constexpr Tag unknown{
    .name = "Z15_UNKNOWN_PROPERTY",
    .level = Level::notice,
    .message = "The CAA property \"{caa_property}\" is unknown.",
    .identity = "caa_property",
    .why = why_ignored,
    .remedy = tag_remedy,
    .reference = record_format,
};
constexpr Tag reserved_flags{
    .name = "Z15_RESERVED_FLAGS",
    .level = Level::notice,
    .message = "The CAA record {caa_property} \"{caa_value}\" has flags {caa_flags}, which include reserved bits.",
    .identity = "caa_flags caa_property caa_value",
    .why = "Those bits are ignored today and may gain a meaning. The critical flag is 128, not 1.",
    .remedy = "Set the flags to 0, or to 128 for a critical property.",
    .reference = record_format,
};
constexpr Tag contradiction{
    .name = "Z15_ISSUE_CONTRADICTION",
    .level = Level::notice,
    .message = "One CAA {caa_property} record forbids all issuance, while another permits some.",
    .identity = "caa_property",
    .why = "Permissions add up, so the forbidding record has no effect.",
    .remedy = "Remove whichever record is not meant.",
    .reference = "RFC 8659, section 4.2",
};
constexpr Tag forbidden{
    .name = "Z15_ISSUANCE_FORBIDDEN",
    .level = Level::info,
    .message = "The CAA records let no authority issue TLS certificates for the domain.",
};
constexpr Tag found{
    .name = "Z15_CAA_FOUND",
    .level = Level::info,
    .message = "CAA from {servers}: {caa_flags} {caa_property} \"{caa_value}\".",
    .identity = "caa_flags caa_property caa_value",
};
constexpr Tag absent{
    .name = "Z15_NO_CAA",
    .level = Level::info,
    .message = "The CAA query gets no records from {servers}, so the zone itself restricts no certificate authority.",
};
constexpr Tag absent_tld{
    .name = "Z15_NO_CAA_TLD",
    .level = Level::info,
    .message = "The CAA query gets no records from {servers}, as is usual for the root and top-level domains.",
};

using ServersByProperty = std::map<caa::Property, Servers>;

void examine(Check& check, const Query& query, const ServersByProperty& properties) {
    // Records that differ in another field can share a fault, which then makes one finding.
    std::set<std::pair<const Tag*, std::string>> reported;
    const auto report = [&](const Tag& fault, Arguments arguments) {
        const Finding finding{.tag = &fault, .arguments = arguments};
        if (reported.emplace(&fault, finding.identity()).second) check.report(fault, query, std::move(arguments));
    };

    for (const auto& [property, servers] : properties) {
        const Argument flags{"caa_flags", property.flags};
        const Argument tag{"caa_property", property.tag};
        const Argument value{"caa_value", property.value};

        check.report_servers(found, query, servers, {flags, tag, value});
        if (property.has_reserved_flags()) report(reserved_flags, {flags, tag, value});
        if (!property.has_valid_tag()) report(invalid_tag, {tag, value});
        if (!property.is_known() && property.is_critical()) report(unknown_critical, {tag, flags});
        if (!property.is_known() && !property.is_critical() && property.has_valid_tag()) report(unknown, {tag});
        if (property.names_issuer() && !caa::issuer_in(property.value)) report(invalid_issue, {tag, value});
        if (to_lower(property.tag) == "iodef" && !caa::is_iodef_url(property.value)) report(invalid_iodef, {value});
    }
}

void judge_policy(Check& check, const Query& query, const ServersByProperty& properties) {
    std::set<std::string> permitting;
    std::set<std::string> forbidding;
    for (const auto& [property, servers] : properties) {
        if (!property.names_issuer()) continue;
        const bool permits = !caa::issuer_in(property.value).value_or("").empty();
        (permits ? permitting : forbidding).insert(to_lower(property.tag));
    }
    if (forbidding.contains("issue") && !permitting.contains("issue") && !permitting.contains("issuewild")) {
        check.report(forbidden, query);
    }
    for (const std::string& tag : forbidding) {
        if (permitting.contains(tag)) check.report(contradiction, query, {{"caa_property", tag}});
    }
}

Task<> run(Check& check) {
    const Query query(check.zone(), RrType::caa);
    const auto answers = co_await check.ask_all(query);
    apex::report_failures(check, query, answers, no_response, unexpected_rcode);

    const apex::Versions versions(answers, query);
    ServersByProperty properties;
    for (const auto& [rrset, servers] : versions.by_rrset) {
        for (const caa::Property& property : rrset.get<caa::Property>()) append(properties[property], servers);
    }
    examine(check, query, properties);

    check.report_servers(check.zone().label_count() <= 1 ? absent_tld : absent, query, versions.without);
    if (versions.mixed()) check.report_servers(mixed, query, versions.without);
    if (versions.by_rrset.size() > 1) {
        check.report_servers(inconsistent, query, versions.with, {{"count", versions.by_rrset.size()}});
    } else if (!check.zone().is_root()) {
        // Certificate authorities stop climbing the tree before the root.
        judge_policy(check, query, properties);
    }
}

}  // namespace

extern const TestCase testcase{
    .id = "Zone15",
    .title = "The CAA records are valid",
    .run = run,
    .tags = {&no_response, &unexpected_rcode, &mixed, &inconsistent, &unknown_critical, &invalid_tag, &invalid_issue,
             &invalid_iodef, &unknown, &reserved_flags, &contradiction, &forbidden, &found, &absent, &absent_tld},
};

}  // namespace zonewarden::zone15
