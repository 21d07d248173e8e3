// A zone publishes at most one SPF policy, and a well-formed one (RFC 7208).
#include "engine/testcases/zone/zone11.hpp"
#include "engine/check/explanation.hpp"
#include "engine/testcases/zone/apex.hpp"
#include "engine/testcases/zone/spf.hpp"

namespace zonewarden::zone11 {
namespace {

constexpr std::string_view why_permerror =
    "Receivers treat this as a permanent error, and may reject the domain's mail or file it as spam.";

constexpr Tag unable{
    .name = "Z11_UNABLE_TO_CHECK_FOR_SPF",
    .level = Level::warning,
    .message = "No server gave an authoritative answer to the TXT query.",
    .why = "Receivers that cannot fetch the SPF policy defer or reject the domain's mail.",
    .remedy = "Look for a proxy or firewall that treats TXT differently. A large TXT set also needs TCP.",
    .reference = "RFC 7208, section 4.4",
};
constexpr Explanation on_disagreement{
    "Whether mail from this domain is accepted depends on which server the receiver's resolver asks.",
    "Check zone transfers, and that every provider has the same TXT records.", "RFC 7208, section 3"};
constexpr Tag inconsistent =
    explained("Z11_INCONSISTENT_SPF_POLICIES", Level::warning, on_disagreement,
              "The TXT query gets {count} different versions of the SPF policy from {servers}.");
constexpr Tag different =
    explained("Z11_DIFFERENT_SPF_POLICIES_FOUND", Level::notice, on_disagreement,
              "The SPF policies from {servers} are [{policies}], unlike those from other servers.", "policies");
constexpr Tag multiple{
    .name = "Z11_SPF_MULTIPLE_RECORDS",
    .level = Level::warning,
    .message = "The TXT query gets {count} SPF policies from {servers}.",
    .why = why_permerror,
    .remedy = "Merge the policies into one TXT record that starts with v=spf1.",
    .reference = "RFC 7208, section 3.2",
};
constexpr Tag syntax_error{
    .name = "Z11_SPF_SYNTAX_ERROR",
    .level = Level::warning,
    .message = "The SPF policy of {domain} from {servers} is invalid at \"{term}\".",
    .why = why_permerror,
    .remedy = "Correct that term. The strings of a TXT record are joined without a space between them.",
    .reference = "RFC 7208, section 12",
};

bool is_null_policy(std::string_view policy) {
    const auto terms = spf::terms_of(policy);
    return terms.size() == 1 && terms.front().text == "-all";
}

void judge(Check& check, const Query& query, const Value::Texts& policies, const Servers& servers) {
    const bool non_mail = apex::is_non_mail_domain(check.zone());
    const Argument domain{"domain", check.zone()};
    if (policies.empty()) {
        check.report(non_mail ? none_non_mail : not_found, query, {domain});
    } else if (policies.size() > 1) {
        check.report_servers(multiple, query, servers, {{"count", policies.size()}});
    } else if (const auto term = spf::first_invalid_term(policies.front())) {
        check.report_servers(syntax_error, query, servers, {domain, {"term", *term}});
    } else if (non_mail) {
        check.report(is_null_policy(policies.front()) ? null_non_mail : non_null_non_mail, query, {domain});
    } else {
        check.report(syntax_ok, query, {domain});
    }
}

Task<> run(Check& check) {
    if (co_await apex::skip_without_soa(check)) co_return;

    const Query query(check.zone(), RrType::txt);
    const apex::Versions versions(co_await check.ask_all(query), query);
    if (versions.empty()) co_return check.report(unable, query);

    std::map<Value::Texts, Servers> by_policies;
    if (!versions.without.empty()) by_policies[{}] = versions.without;
    for (const auto& [rrset, servers] : versions.by_rrset) append(by_policies[spf::policies_in(rrset)], servers);
    if (by_policies.size() == 1) co_return judge(check, query, by_policies.begin()->first, by_policies.begin()->second);

    Servers all;
    for (const auto& [policies, servers] : by_policies) {
        check.report_servers(different, query, servers, {{"policies", policies}});
        all.insert(all.end(), servers.begin(), servers.end());
    }
    check.report_servers(inconsistent, query, all, {{"count", by_policies.size()}});
}

}  // namespace

const TestCase testcase{
    .id = "Zone11",
    .title = "The SPF policy is valid",
    .run = run,
    .tags = {&unable, &inconsistent, &different, &multiple, &syntax_error, &not_found, &non_null_non_mail,
             &none_non_mail, &null_non_mail, &syntax_ok},
};

}  // namespace zonewarden::zone11
