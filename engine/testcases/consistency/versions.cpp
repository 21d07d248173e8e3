#include "engine/testcases/consistency/versions.hpp"

namespace zonewarden::consistency {

void report_no_response(Check& check, const Query& query, const Server& server) {
    check.report(no_response, query, server, {{"query_name", query.name}, {"rrtype", query.type}});
}

Task<std::vector<std::pair<Server, Soa>>> ask_soas(Check& check) {
    const Query query = soa_query(check);
    std::vector<std::pair<Server, Soa>> served;
    std::vector<std::pair<Server, std::vector<Soa>>> ambiguous;
    for (const auto& [server, reply] : co_await check.ask_all(query)) {
        if (reply == nullptr) {
            report_no_response(check, query, server);
        } else if (const auto soas = reply->answer.get<Soa>(check.zone()); soas.empty()) {
            check.report(no_soa, query, server);
        } else if (soas.size() == 1) {
            served.emplace_back(server, soas.front());
        } else {
            ambiguous.emplace_back(server, soas);
        }
    }
    // Several records are Zone10's finding. Here the server agrees if one of them does, whatever their order.
    for (const auto& [server, soas] : ambiguous) {
        Soa chosen = *std::min_element(soas.begin(), soas.end());
        for (const auto& [other, soa] : served) {
            if (contains(soas, soa)) chosen = soa;
        }
        served.emplace_back(server, std::move(chosen));
    }
    if (served.empty()) check.skip();
    co_return served;
}

}  // namespace zonewarden::consistency
