#include "engine/testcases/connectivity/apex_probe.hpp"

namespace zonewarden::apex_probe {
namespace {

// Reports the first fault of a reply. Returns whether it has none.
bool judge(Check& check, const Query& query, const Answer& answer, const QueryTags& tags) {
    const auto& [server, reply] = answer;
    if (reply == nullptr) {
        check.report(tags.no_response, query, server);
        return false;
    }
    const auto first = std::ranges::find(reply->answer, query.type, &Record::type);
    if (reply->rcode != Rcode::noerror) {
        check.report(tags.unexpected_rcode, query, server, {{"rcode", reply->rcode}});
    } else if (first == reply->answer.end()) {
        check.report(tags.missing_record, query, server);
    } else if (first->owner != query.name) {
        check.report(tags.wrong_record, query, server,
                     {{"domain_found", first->owner}, {"domain_expected", query.name}});
    } else if (!reply->aa) {
        check.report(tags.not_authoritative, query, server);
    } else {
        return true;
    }
    return false;
}

}  // namespace

Task<Servers> examine(Check& check, const Servers& servers, Protocol protocol, const Tags& tags) {
    const std::array queries{Query(check.zone(), RrType::soa).over(protocol),
                             Query(check.zone(), RrType::ns).over(protocol)};
    const auto answers = co_await when_all(queries, [&](const Query& query) { return check.ask_each(servers, query); });

    Servers faultless;
    for (std::size_t index = 0; index < answers[0].size(); ++index) {
        const Answer& soa = answers[0][index];
        const Answer& ns = answers[1][index];
        if (soa.reply == nullptr && ns.reply == nullptr) {
            check.report(tags.no_response, queries[0], soa.server);
            continue;
        }
        const bool soa_good = judge(check, queries[0], soa, tags.soa);
        const bool ns_good = judge(check, queries[1], ns, tags.ns);
        if (soa_good && ns_good) faultless.push_back(soa.server);
    }
    co_return faultless;
}

std::vector<const Tag*> declared(const Tags& tags, std::vector<const Tag*> others) {
    others.push_back(&tags.no_response);
    for (const QueryTags* each : {&tags.soa, &tags.ns}) {
        others.insert(others.end(), {&each->no_response, &each->unexpected_rcode, &each->missing_record,
                                     &each->wrong_record, &each->not_authoritative});
    }
    return others;
}

}  // namespace zonewarden::apex_probe
