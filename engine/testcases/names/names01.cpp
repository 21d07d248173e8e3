// Each watched name exists and validates on each server. Health01 says what that means for the zone, with one
// example for each cause; this test case lists every name.
#include "engine/testcases/health/survey.hpp"
#include "engine/testcases/names/answers.hpp"

namespace zonewarden::names01 {
namespace {

constexpr Tag missing{
    .name = "NM01_NAME_MISSING",
    .level = Level::error,
    .message = "{name} has no {rrtype} record on {servers}: {reason}.",
    .identity = "name rrtype",
    .why = "The service behind this name cannot be found.",
    .remedy = "Restore the record, or take the name out of the zone's `names` if it was removed on purpose.",
    .reference = "RFC 1034, section 4.3.2",
};
constexpr Tag bogus{
    .name = "NM01_NAME_BOGUS",
    .level = Level::error,
    .message = "The {rrtype} answer for {name} from {servers} does not validate: {reason}.",
    .identity = "name rrtype",
    .why = "Validating resolvers answer SERVFAIL for this name.",
    .remedy = "Sign the zone again, and check that nothing edits records after signing.",
    .reference = "RFC 4035, section 5.3",
};
constexpr Tag unanswered{
    .name = "NM01_NO_ANSWER",
    .level = Level::warning,
    .message = "{servers} serve the zone, but give no usable {rrtype} answer for {name}: {reason}.",
    .identity = "name rrtype",
    .why = "Resolvers must try another server. With none left, they answer SERVFAIL for this name.",
    .remedy = "Look for a load balancer, firewall or child zone that handles this name. A large answer also needs TCP.",
    .reference = "RFC 8906, section 3",
};
constexpr Tag valid{
    .name = "NM01_NAME_OK",
    .level = Level::info,
    .message = "{name} has a valid {rrtype} answer on {servers}.",
};

const Tag& tag_for(const health01::Fault& fault) {
    if (health01::is_bogus(*fault.tag)) return bogus;
    return health01::is_unreachable(*fault.tag) ? unanswered : missing;
}

std::string reason_for(const health01::Fault& fault) {
    const auto detail = [&fault](std::string_view name) {
        const auto found = std::ranges::find(fault.details, name, &Argument::name);
        return found == fault.details.end() ? std::string() : found->value.text();
    };
    const Tag* cause = fault.tag;
    if (cause == &health01::name_missing) return "the name or the type does not exist";
    if (cause == &health01::cname_broken) return "its CNAME leads to " + detail("target") + ", and " + detail("reason");
    if (cause == &health01::signature_expired) return "the signature expired at " + detail("expired");
    if (cause == &health01::signature_not_yet_valid) return "the signature is not valid until " + detail("inception");
    if (cause == &health01::signature_missing) return "it is not signed";
    if (cause == &health01::answer_too_large) return "it needs TCP, which fails";
    if (cause == &health01::server_silent) return "no answer comes";
    return detail("reason");
}

// Other test cases report a server that fails for the whole zone.
Task<Servers> working_servers(Check& check) {
    Servers working;
    for (const auto& [server, reply] : co_await check.ask_all(Query(check.zone(), RrType::soa))) {
        if (reply != nullptr && reply->is_authoritative()) {
            working.push_back(server);
        } else {
            check.note_unexamined(server.address);
        }
    }
    co_return working;
}

void report(Check& check, const Question& question, const Servers& servers,
            const std::vector<health01::ServerOutcome>& outcomes) {
    for (const Tag* tag : {&missing, &bogus, &unanswered, &valid}) {
        Servers affected;
        Arguments arguments{{"name", question.name}, {"rrtype", question.type}};
        for (std::size_t index = 0; index < servers.size(); ++index) {
            const auto& fault = outcomes[index].fault;
            if ((fault ? &tag_for(*fault) : &valid) != tag) continue;
            if (fault && affected.empty()) arguments.push_back({"reason", reason_for(*fault)});
            affected.push_back(servers[index]);
        }
        check.report_servers(*tag, names::query_for(question), affected, std::move(arguments));
    }
}

Task<> run(Check& check) {
    const std::vector<Question> questions = names::watched_questions(check);
    if (questions.empty()) co_return check.not_applicable();
    const auto ds_records = co_await health01::find_ds_records(check);
    const Servers servers = co_await working_servers(check);
    if (!ds_records || servers.empty()) co_return check.skip();

    const health01::Survey survey = co_await health01::survey_names(check, servers, *ds_records, questions);
    const std::size_t first_row = ds_records->empty() ? 0 : 1;
    // No server has valid keys, which is a fault of the zone and not of a name.
    if (survey.size() == first_row) co_return check.skip();
    for (std::size_t index = 0; index < questions.size(); ++index) {
        report(check, questions[index], servers, survey[first_row + index]);
    }
}

}  // namespace

extern const TestCase testcase{
    .id = "Names01",
    .title = "Watched names exist and validate",
    .run = run,
    .tags = {&missing, &bogus, &unanswered, &valid},
    .symptom = Symptom::failing_name,
};

}  // namespace zonewarden::names01
