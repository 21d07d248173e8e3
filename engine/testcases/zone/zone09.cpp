// A domain should say where its mail goes, or that it takes none (RFC 2142, section 7; RFC 7505).
#include "engine/check/explanation.hpp"
#include "engine/testcases/zone/apex.hpp"
#include "engine/testcases/zone/zone08.hpp"

namespace zonewarden::zone09 {
namespace {

constexpr std::string_view why_unanswered = "A mail server whose resolver picks this server has to delay the mail.";
constexpr std::string_view server_remedy =
    "The server does answer the SOA query, so look for a proxy, load balancer or firewall that treats MX differently.";
constexpr std::string_view remove_mx = "Remove the MX records, or publish the null MX: MX 0 .";

constexpr Tag no_response{
    .name = "Z09_NO_RESPONSE_MX_QUERY",
    .level = Level::warning,
    .message = "The MX query got no reply from {addresses}.",
    .why = why_unanswered,
    .remedy = server_remedy,
    .reference = "RFC 8906, section 3.1.2",
};
constexpr Tag unexpected_rcode{
    .name = "Z09_UNEXPECTED_RCODE_MX",
    .level = Level::warning,
    .message = "The MX query got {rcode} from {addresses}.",
    .identity = "rcode",
    .why = why_unanswered,
    .remedy = server_remedy,
    .reference = "RFC 1034, section 4.3.2",
};
constexpr Tag not_authoritative{
    .name = "Z09_NON_AUTH_MX_RESPONSE",
    .level = Level::warning,
    .message = "The reply from {addresses} to the MX query lacks the AA flag.",
    .why = why_unanswered,
    .remedy = server_remedy,
    .reference = "RFC 1035, section 4.1.1",
};
constexpr Explanation on_disagreement{"Where mail goes depends on which server the sender's resolver asks.",
                                      "Check zone transfers, and that every provider has the same MX records.",
                                      "RFC 1034, section 4.3.5"};
constexpr Tag inconsistent =
    explained("Z09_INCONSISTENT_MX", Level::warning, on_disagreement,
              "The MX query gets no records from {addresses}, although other servers have some.");
constexpr Tag inconsistent_data = explained("Z09_INCONSISTENT_MX_DATA", Level::warning, on_disagreement,
                                            "The MX query gets {count} different sets of records from {addresses}.");
constexpr Tag missing{
    .name = "Z09_MISSING_MAIL_TARGET",
    .level = Level::notice,
    .message = "The zone has no MX record.",
    .why = "Mail to hostmaster at this domain cannot be expected to arrive, and senders keep trying for days.",
    .remedy = "Add an MX record. If the domain takes no mail, say so with the null MX: MX 0 .",
    .reference = "RFC 2142, section 7; RFC 7505",
    .nature = Nature::advice,
};
constexpr Tag null_with_others{
    .name = "Z09_NULL_MX_WITH_OTHER_MX",
    .level = Level::warning,
    .message = "The zone has a null MX among other MX records ({mail_targets}).",
    .why = "The records say both that the domain takes mail and that it takes none; some senders will bounce it.",
    .remedy = "Remove either the null MX or all the others.",
    .reference = "RFC 7505, section 3",
};
constexpr Tag null_preference{
    .name = "Z09_NULL_MX_NON_ZERO_PREF",
    .level = Level::notice,
    .message = "The zone's null MX has a preference other than 0.",
    .why = "Senders may not recognise it, and then queue the mail for days instead of bouncing it.",
    .remedy = "Write the record as: MX 0 .",
    .reference = "RFC 7505, section 3",
};
constexpr Tag root_mail{
    .name = "Z09_ROOT_EMAIL_DOMAIN",
    .level = Level::notice,
    .message = "The root zone has MX records ({mail_targets}).",
    .why = "No mail address can have the root as its domain.",
    .remedy = remove_mx,
    .reference = "RFC 5321, section 4.1.2",
    .nature = Nature::advice,
};
constexpr Tag tld_mail{
    .name = "Z09_TLD_EMAIL_DOMAIN",
    .level = Level::warning,
    .message = "This top-level domain has MX records ({mail_targets}).",
    .why = "Much software takes a name without a dot for a local one, so such mail goes astray.",
    .remedy = remove_mx,
    .reference = "RFC 7085",
    .nature = Nature::advice,
};
constexpr Tag found{
    .name = "Z09_MX_FOUND",
    .level = Level::info,
    .message = "The MX query gets records from {addresses}.",
};
constexpr Tag not_found{
    .name = "Z09_NO_MX_FOUND",
    .level = Level::info,
    .message = "The MX query gets no records from {addresses}.",
};
constexpr Tag data{
    .name = "Z09_MX_DATA",
    .level = Level::info,
    .message = "Mail goes to {mail_targets}, according to {addresses}.",
    .identity = "mail_targets",
};

Names targets_of(const Records& rrset) {
    Names targets;
    for (const Mx& mx : rrset.get<Mx>()) targets.push_back(mx.exchange);
    return targets;
}

void judge(Check& check, const Query& query, const Records& rrset, const Servers& servers) {
    const Names targets = targets_of(rrset);
    if (contains(targets, Name())) {
        if (rrset.size() > 1) check.report(null_with_others, query, {{"mail_targets", targets}});
        const auto records = rrset.get<Mx>();
        const auto is_odd_null = [](const Mx& mx) { return mx.exchange.is_root() && mx.preference != 0; };
        if (std::any_of(records.begin(), records.end(), is_odd_null)) check.report(null_preference, query);
    } else if (check.zone().label_count() <= 1) {
        check.report(check.zone().is_root() ? root_mail : tld_mail, query, {{"mail_targets", targets}});
    } else {
        check.report_addresses(data, query, servers, {{"mail_targets", targets}});
    }
}

Task<> run(Check& check) {
    const TestResult* cnames = co_await check.result_of(zone08::testcase);
    if (cnames != nullptr && cnames->reported(zone08::no_response)) co_return check.skip();

    Servers working;
    for (const auto& entry : co_await apex::serials_of(check, (co_await check.all_ns()).servers)) {
        working.push_back(entry.first);
    }
    if (working.empty()) co_return check.skip();

    const Query query(check.zone(), RrType::mx);
    const auto answers = co_await check.ask_each(working, query);
    apex::report_failures(check, query, answers, no_response, unexpected_rcode);
    Servers without_authority;
    for (const auto& [server, reply] : answers) {
        if (reply != nullptr && reply->rcode == Rcode::noerror && !reply->aa) without_authority.push_back(server);
    }
    check.report_addresses(not_authoritative, query, without_authority);

    const apex::Versions versions(answers, query);
    if (versions.mixed()) {
        check.report_addresses(inconsistent, query, versions.without);
        check.report_addresses(not_found, query, versions.without);
        check.report_addresses(found, query, versions.with);
    }
    if (versions.by_rrset.size() > 1) {
        check.report_addresses(inconsistent_data, query, versions.with, {{"count", versions.by_rrset.size()}});
        for (const auto& [rrset, servers] : versions.by_rrset) {
            check.report_addresses(data, query, servers, {{"mail_targets", targets_of(rrset)}});
        }
    } else if (versions.by_rrset.size() == 1) {
        judge(check, query, versions.by_rrset.begin()->first, versions.with);
    } else if (!versions.without.empty() && !apex::is_non_mail_domain(check.zone())) {
        check.report(missing, query);
    }
}

}  // namespace

extern const TestCase testcase{
    .id = "Zone09",
    .title = "The zone has an MX record",
    .run = run,
    .tags = {&no_response, &unexpected_rcode, &not_authoritative, &inconsistent, &inconsistent_data, &missing,
             &null_with_others, &null_preference, &root_mail, &tld_mail, &found, &not_found, &data},
};

}  // namespace zonewarden::zone09
