// Evaluating an SPF policy may take at most ten DNS look-ups (RFC 7208, section 4.6.4).
#include "engine/testcases/zone/apex.hpp"
#include "engine/testcases/zone/spf.hpp"
#include "engine/testcases/zone/zone11.hpp"

namespace zonewarden::zone13 {
namespace {

constexpr Threshold lookup_limit{"spf_lookup_limit", 10};
// Ends the walk through a hostile tree of includes, far beyond what any receiver evaluates.
constexpr std::size_t max_policies_fetched = 50;

constexpr std::string_view why_permerror =
    "Receivers stop with a permanent error, and may reject the domain's mail or file it as spam.";

constexpr Tag exceeded{
    .name = "Z13_SPF_LOOKUP_COUNT_EXCEEDED",
    .level = Level::warning,
    .message = "The SPF policy of {domain} can take {count} DNS look-ups; the limit is {limit}.",
    .why = why_permerror,
    .remedy = "Remove includes that are no longer used, and replace a and mx terms with ip4 and ip6.",
    .reference = "RFC 7208, section 4.6.4",
};
constexpr Tag loop{
    .name = "Z13_SPF_LOOKUP_LOOP",
    .level = Level::warning,
    .message = "In the SPF policy of {domain}, the includes and redirects of {loop_domain} lead back to it.",
    .identity = "loop_domain",
    .why = why_permerror,
    .remedy = "Remove the include or redirect that closes the loop.",
    .reference = "RFC 7208, section 4.6.4",
};
constexpr Tag uses_ptr{
    .name = "Z13_SPF_PTR_DEPRECATED",
    .level = Level::warning,
    .message = "The SPF policy of {domain}, or one that it includes, uses the ptr mechanism.",
    .why = "It is slow and unreliable, and some large receivers skip it, so mail that depends on it can fail.",
    .remedy = "Replace ptr with ip4, ip6, a or include terms.",
    .reference = "RFC 7208, section 5.5",
    .nature = Nature::advice,
};
constexpr Tag unable{
    .name = "Z13_UNABLE_TO_CHECK",
    .level = Level::warning,
    .message = "No server gave an authoritative answer to the TXT query, so SPF look-ups were not counted.",
    .why = "Receivers that cannot fetch the SPF policy defer or reject the domain's mail.",
    .remedy = "Look for a proxy or firewall that treats TXT differently. A large TXT set also needs TCP.",
    .reference = "RFC 7208, section 4.4",
};
constexpr Tag unresolved{
    .name = "Z13_SPF_RECURSIVE_ERROR",
    .level = Level::notice,
    .message = "The SPF policy of {domain} refers to {target}, where no policy was found.",
    .identity = "target",
    .why = "A receiver that reaches this term stops with an error.",
    .remedy = "Correct the name, or remove the term if that sender is no longer used.",
    .reference = "RFC 7208, sections 5.2 and 6.1",
};
constexpr Tag macro_target{
    .name = "Z13_SPF_MACRO_TARGET",
    .level = Level::notice,
    .message = "The SPF policy of {domain} refers to {target}, which holds a macro and was not followed.",
    .identity = "target",
    .why = "The name depends on the mail being checked, so the look-ups behind it are missing from the count.",
    .remedy = "Nothing, if the policies behind it leave the total within the limit.",
    .reference = "RFC 7208, section 7",
    .nature = Nature::advice,
};
constexpr Tag within_limit{
    .name = "Z13_SPF_LOOKUP_COUNT_OK",
    .level = Level::info,
    .message = "The SPF policy of {domain} takes at most {count} DNS look-ups.",
};
constexpr Tag no_policy{
    .name = "Z13_NO_SPF_FOUND",
    .level = Level::info,
    .message = "{domain} has no SPF policy whose look-ups could be counted.",
};

// The domains from the zone down to one whose policy is read. A domain that two branches include is no loop:
// receivers evaluate it, and count its look-ups, twice.
using Path = Names;

struct Walk {
    // Counts the terms of one policy, and adds the domains that it refers to to `pending`.
    void read(const std::string& policy, const Path& path) {
        for (const spf::Term& term : spf::terms_of(policy)) {
            const bool modifier = term.rest.starts_with('=');
            if (modifier ? term.name == "redirect" : term.name == "include") {
                ++count;
                follow(term.rest.empty() ? "" : term.rest.substr(1), path);
            } else if (!modifier &&
                       (term.name == "a" || term.name == "mx" || term.name == "exists" || term.name == "ptr")) {
                ++count;
                has_ptr = has_ptr || term.name == "ptr";
            }
        }
    }

    void follow(const std::string& target, Path path) {
        if (followed == max_policies_fetched) return;
        ++followed;
        if (target.find('%') != std::string::npos) {
            macros.insert(target);
        } else if (const auto name = Name::parse(target); !name) {
            missing.insert(target);
        } else if (contains(path, *name)) {
            loops.insert(*name);
        } else {
            path.push_back(*name);
            pending.push_back(std::move(path));
        }
    }

    std::vector<Path> pending;
    std::size_t followed = 0;
    std::int64_t count = 0;
    bool has_ptr = false;
    std::set<std::string> macros;
    std::set<std::string> missing;
    std::set<Name> loops;
};

// Fetches the pending policies at once, and then reads them in order, so that timing cannot change the result.
Task<> descend(Check& check, Walk& walk) {
    const std::vector<Path> paths = std::exchange(walk.pending, {});
    const auto lookups = co_await when_all(paths, [&check](const Path& path) -> Task<const Lookup*> {
        co_return &co_await check.lookup(path.back(), RrType::txt);
    });
    for (std::size_t i = 0; i < paths.size(); ++i) {
        if (const auto policies = spf::policies_in(lookups[i]->records); policies.empty()) {
            walk.missing.insert(paths[i].back().text());
        } else {
            walk.read(policies.front(), paths[i]);
        }
    }
}

void report(Check& check, const Query& query, const Walk& walk) {
    const Argument domain{"domain", check.zone()};
    for (const auto& target : walk.macros) check.report(macro_target, query, {domain, {"target", target}});
    for (const auto& target : walk.missing) check.report(unresolved, query, {domain, {"target", target}});
    for (const Name& name : walk.loops) check.report(loop, query, {domain, {"loop_domain", name}});
    if (walk.has_ptr) check.report(uses_ptr, query, {domain});

    if (const std::int64_t limit = check.threshold(lookup_limit); walk.count > limit) {
        check.report(exceeded, query, {domain, {"count", walk.count}, {"limit", limit}});
    } else {
        check.report(within_limit, query, {domain, {"count", walk.count}});
    }
}

bool accepted_policy(const TestResult& syntax) {
    return syntax.reported(zone11::syntax_ok) || syntax.reported(zone11::null_non_mail) ||
           syntax.reported(zone11::non_null_non_mail);
}

Task<> run(Check& check) {
    if (co_await apex::skip_without_soa(check)) co_return;
    if (const TestResult* syntax = co_await check.result_of(zone11::testcase);
        syntax != nullptr && !accepted_policy(*syntax)) {
        const bool has_none = syntax->reported(zone11::not_found) || syntax->reported(zone11::none_non_mail);
        co_return has_none ? check.not_applicable() : check.skip();
    }

    const Query query(check.zone(), RrType::txt);
    const apex::Versions versions(co_await check.ask_all(query), query);
    if (versions.empty()) co_return check.report(unable, query);
    std::vector<std::string> policies;
    for (const auto& version : versions.by_rrset) {
        if (policies.empty()) policies = spf::policies_in(version.first);
    }
    if (policies.empty()) co_return check.report(no_policy, query, {{"domain", check.zone()}});

    Walk walk;
    walk.read(policies.front(), {check.zone()});
    while (!walk.pending.empty()) co_await descend(check, walk);
    report(check, query, walk);
}

}  // namespace

extern const TestCase testcase{
    .id = "Zone13",
    .title = "The SPF policy stays within the look-up limit",
    .run = run,
    .tags = {&exceeded, &loop, &uses_ptr, &unable, &unresolved, &macro_target, &within_limit, &no_policy},
    .thresholds = {&lookup_limit},
};

}  // namespace zonewarden::zone13
