// The target of an MX record must not be a CNAME (RFC 2181, section 10.3).
#include "engine/testcases/zone/zone08.hpp"
#include "engine/testcases/zone/apex.hpp"

namespace zonewarden::zone08 {
namespace {

// Each target costs a look-up. The largest mail providers list seven.
constexpr std::size_t max_targets = 20;

constexpr Tag is_cname{
    .name = "MX_RECORD_IS_CNAME",
    .level = Level::error,
    .message = "The MX target {mail_target} is a CNAME.",
    .identity = "mail_target",
    .why = "Mail servers need not follow a CNAME here, and some bounce the mail or send it in a loop.",
    .remedy = "Point the MX record at the name that holds the A and AAAA records.",
    .reference = "RFC 2181, section 10.3; RFC 5321, section 5.1",
};
constexpr Tag not_cname{
    .name = "MX_RECORD_IS_NOT_CNAME",
    .level = Level::info,
    .message = "The MX target {mail_target} is not a CNAME.",
    .identity = "mail_target",
};

Task<> examine(Check& check, const Servers& servers, const Name& target) {
    if (target.is_within(check.zone())) {
        const Query query(target, RrType::cname);
        if (const auto answer = co_await check.ask_any(servers, query)) {
            const bool has_cname = answer->reply->answer.has(RrType::cname, target);
            co_return check.report(has_cname ? is_cname : not_cname, query, {{"mail_target", target}});
        }
    }
    // The target lies in another zone, perhaps one below this.
    const Lookup& lookup = co_await check.lookup(target, RrType::a);
    if (!lookup.cnames.empty() || lookup.cname_fault) {
        check.report(is_cname, {{"mail_target", target}});
    } else if (lookup.status == Lookup::Status::found || lookup.status == Lookup::Status::no_data) {
        check.report(not_cname, {{"mail_target", target}});
    }
}

Task<> run(Check& check) {
    const Query query(check.zone(), RrType::mx);

    // From every server, so that the result does not depend on which of two that disagree is quicker.
    const apex::Versions versions(co_await check.ask_all(query), query);
    if (versions.empty()) {
        check.report(no_response, query);
        co_return check.skip();
    }

    Names targets;
    for (const auto& version : versions.by_rrset) {
        for (const Mx& mx : version.first.get<Mx>()) {
            if (!mx.exchange.is_root()) targets.push_back(mx.exchange);
        }
    }
    sort_unique(targets);
    if (targets.size() > max_targets) targets.resize(max_targets);
    co_await when_all(targets, [&](const Name& target) { return examine(check, versions.with, target); });
}

}  // namespace

const TestCase testcase{
    .id = "Zone08",
    .title = "MX targets are not CNAMEs",
    .run = run,
    .tags = {&is_cname, &not_cname, &no_response},
};

}  // namespace zonewarden::zone08
