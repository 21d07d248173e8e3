// Asked with the DO flag, a server must send signatures along with the keys (RFC 4035, section 3.1).
#include "engine/testcases/dnssec/evidence.hpp"
#include "engine/testcases/dnssec/explanations.hpp"

namespace zonewarden::dnssec06 {
namespace {

using namespace dnssec;

constexpr Tag processing_ok{
    .name = "EXTRA_PROCESSING_OK",
    .level = Level::debug,
    .message = "The DNSKEY query got both keys and signatures from {servers}.",
};
constexpr Tag processing_broken =
    explained("EXTRA_PROCESSING_BROKEN", Level::error, on_missing_signature,
              "The reply from {servers} to the DNSKEY query with the DO flag lacks the keys or their signatures.");

Task<> run(Check& check) {
    if (!co_await applies(check)) co_return;
    const Query query = apex_query(check, RrType::dnskey);
    Servers complete;
    Servers incomplete;
    for (const auto& [server, reply] : co_await check.ask_all(query)) {
        if (reply == nullptr) continue;
        if (reply->answer.has(RrType::dnskey, check.zone()) && reply->answer.has(RrType::rrsig, check.zone())) {
            complete.push_back(server);
        } else if (reply->is_authoritative()) {
            incomplete.push_back(server);
        }
    }
    check.report_servers(processing_ok, query, complete);
    check.report_servers(processing_broken, query, incomplete);
}

}  // namespace

extern const TestCase testcase{
    .id = "DNSSEC06",
    .title = "Servers send signatures along with the keys",
    .run = run,
    .tags = {&processing_ok, &processing_broken},
    .symptom = Symptom::bogus,
};

}  // namespace zonewarden::dnssec06
