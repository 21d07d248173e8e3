#include "engine/testcases/health/resolution.hpp"

#include "engine/dns/referral.hpp"
#include "engine/testcases/chain/sources.hpp"

namespace zonewarden::health01 {
namespace {

using dnssec::Security;
using Kind = dnssec::AnswerStep::Kind;

// Unbound's limit on the CNAMEs that it follows for one query.
constexpr std::size_t max_cname_links = 11;

bool rejects_edns(const Reply& reply) {
    return !reply.edns && (reply.rcode == Rcode::formerr || reply.rcode == Rcode::notimp);
}

bool refers_below(const Reply& reply, const Question& question, const Name& zone) {
    const Name* child = reply.answer.empty() ? referral_below(reply, zone) : nullptr;
    return child != nullptr && question.name.is_within(*child);
}

// Why a resolver would go on to another server; empty if it would use the reply.
std::string why_lame(const Reply& reply, const Question& question, const Name& zone) {
    if (reply.rcode != Rcode::noerror && reply.rcode != Rcode::nxdomain) return "they answer " + to_text(reply.rcode);
    if (refers_below(reply, question, zone)) return {};
    const Kind kind = dnssec::read_answer(reply, question).kind;
    if (kind == Kind::data || kind == Kind::cname) return {};
    if (!reply.aa && !reply.authority.has(RrType::soa, zone)) return "they answer without authority";
    if (question.name != zone) return {};
    if (kind == Kind::no_name) return "they say that it does not exist";
    return question.type == RrType::soa ? "they have no SOA record for it" : "";
}

// For a chain of trust that ended in another zone.
Fault fault_in_chain(const dnssec::ZoneTrust& trust, const Question& question) {
    if (trust.security == Security::indeterminate) return {&server_silent, question, {}, trust.signer};
    const std::string reason = "the " + to_text(trust.rrtype) + " set of " + trust.zone.text() + " is rejected, as ";
    return {&signature_invalid, question, {{"reason", reason + trust.reason}}, trust.signer};
}

Fault broken_cname(const Question& question, const Name& target, const std::string& reason,
                   std::optional<Name> origin = {}) {
    return {&cname_broken, question, {{"target", target}, {"reason", reason}}, std::move(origin)};
}

}  // namespace

Task<ValidatingResolver::Fetched> ValidatingResolver::fetch(const Server& server, const Question& question) {
    const Query plain(question.name, question.type);
    Query query = plain.with_dnssec();
    const Reply* reply = co_await check_.ask(server, query, sharing_);
    if (reply != nullptr && rejects_edns(*reply)) {
        query = plain;
        reply = co_await check_.ask(server, query, sharing_);
    }
    // A missing reply may have been truncated over UDP and then lost over TCP.
    if (reply == nullptr && co_await check_.ask(server, Query(check_.zone(), RrType::soa)) != nullptr) {
        reply = co_await check_.ask(server, query.keeping_truncated(), sharing_);
    }
    if (reply == nullptr) co_return Fetched{.fault = Fault{&server_silent, question}};
    if (reply->tc) co_return Fetched{.fault = Fault{&answer_too_large, question}};
    const std::string lame = why_lame(*reply, question, check_.zone());
    if (!lame.empty()) co_return Fetched{.fault = Fault{&server_lame, question, {{"reason", lame}}}};
    co_return Fetched{reply};
}

// A server may also hold a child zone, and then answers from it without a referral.
Task<ValidatingResolver::Step> ValidatingResolver::validate(dnssec::ChainOfTrust& chain, const dnssec::ZoneTrust& trust,
                                                            const Reply& reply, const Question& question) {
    if (trust.security != Security::secure) co_return Step{dnssec::read_answer(reply, question)};

    Step step{dnssec::validate_answer(check_.verifier(), reply, question, trust)};
    if (!step.answer.failure) co_return step;
    const Name signer = dnssec::signer_of(reply, question).value_or(question.name);
    if (signer.is_below(trust.zone)) {
        const dnssec::ZoneTrust child = co_await chain.descend(trust, signer);
        if (child.security == Security::insecure) co_return Step{dnssec::read_answer(reply, question)};
        if (child.security == Security::secure) {
            step.answer = dnssec::validate_answer(check_.verifier(), reply, question, child);
        }
    }
    if (step.answer.failure) step.fault = fault_from(*step.answer.failure, question);
    co_return step;
}

Task<ValidatingResolver::Step> ValidatingResolver::ask_own_server(const Server& server, const dnssec::ZoneTrust& trust,
                                                                  const Question& question) {
    const auto [reply, fault] = co_await fetch(server, question);
    if (fault) co_return Step{.fault = fault};
    if (refers_below(*reply, question, check_.zone())) {
        co_return co_await other_zones_[{question.name, question.type}].get(
            [&] { return ask_other_zone(trust, question); });
    }
    if (const auto known = validated_.find({reply, &trust}); known != validated_.end()) co_return known->second;

    dnssec::RouteSource source(check_, {{check_.zone(), {server}}}, Sharing::none);
    dnssec::ChainOfTrust chain(check_.verifier(), source, dnssec::WeakDigest::accepted);
    Step step = co_await validate(chain, trust, *reply, question);
    step.own_reply = reply;
    co_return validated_[{reply, &trust}] = std::move(step);
}

Task<ValidatingResolver::Step> ValidatingResolver::ask_other_zone(const dnssec::ZoneTrust& own_trust,
                                                                  const Question& question) {
    const Trace trace = co_await check_.trace(question.name, question.type);
    const Name& zone = trace.route.back().zone;
    if (trace.reply == nullptr) co_return Step{.fault = Fault{&server_silent, question, {}, zone}};

    dnssec::RouteSource source(check_, trace.route, Sharing::for_ttl);
    dnssec::ChainOfTrust chain(check_.verifier(), source, dnssec::WeakDigest::accepted);
    dnssec::ZoneTrust trust = own_trust;
    if (!question.name.is_within(check_.zone())) {
        const bool from_root = trace.route.front().zone.is_root();
        trust = co_await chain.enter(Name(), from_root ? check_.settings().anchors_in_force() : std::vector<Ds>());
    }
    trust = co_await chain.descend(std::move(trust), zone);
    if (trust.security == Security::insecure) co_return Step{dnssec::read_answer(*trace.reply, question)};
    if (trust.security != Security::secure) co_return Step{.fault = fault_in_chain(trust, question)};

    // Like a resolver, it tries the other servers after a bogus answer.
    Step step{.fault = Fault{&server_silent, question}};
    Servers untried = trace.route.back().servers;
    const Query query = Query(question.name, question.type).with_dnssec();
    while (const auto answer = co_await check_.ask_any(untried, query, Sharing::for_ttl)) {
        step = co_await validate(chain, trust, *answer->reply, question);
        if (!step.fault) break;
        std::erase(untried, answer->server);
    }
    if (step.fault) step.fault->origin = zone;
    append(step.answer.periods, chain.periods());
    co_return step;
}

Task<Resolution> ValidatingResolver::resolve(const Server& server, const dnssec::ZoneTrust& trust, Question question) {
    Resolution result{.last_name = question.name};
    Names visited;
    while (!contains(visited, result.last_name) && visited.size() <= max_cname_links) {
        const Question link{result.last_name, question.type};
        Step step;
        if (link.name.is_within(check_.zone())) {
            step = co_await ask_own_server(server, trust, link);
        } else {
            step = co_await other_zones_[{link.name, link.type}].get([&] { return ask_other_zone(trust, link); });
        }
        if (step.fault && step.fault->origin && !visited.empty()) {
            const std::string reason =
                is_bogus(*step.fault->tag) ? "its answer does not validate" : "the servers of its zone do not answer";
            step.fault = broken_cname(question, link.name, reason, step.fault->origin);
        }
        result.fault = std::move(step.fault);
        if (result.fault) co_return result;

        const dnssec::AnswerStep& answer = step.answer;
        const bool is_positive = answer.kind == Kind::data || answer.kind == Kind::cname;
        if (visited.empty() && step.own_reply != nullptr && !answer.periods.empty() &&
            answer.periods.front().signer == check_.zone()) {
            result.exists_signed = is_positive && !answer.from_wildcard && !answer.from_dname;
            if (!is_positive || answer.from_wildcard) result.nsec_records = step.own_reply->authority.of(RrType::nsec);
        }
        append(result.periods, answer.periods);
        result.has_data = answer.kind == Kind::data;
        if (answer.kind != Kind::cname) co_return result;

        if (visited.empty()) {
            result.first_target = answer.target;
            result.from_dname = answer.from_dname;
        }
        visited.push_back(std::exchange(result.last_name, answer.target));
    }
    result.fault = broken_cname(question, result.last_name, "the CNAME chain is a loop or too long");
    co_return result;
}

}  // namespace zonewarden::health01
