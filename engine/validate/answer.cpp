#include "engine/validate/answer.hpp"

#include <algorithm>

#include "engine/validate/denial.hpp"

namespace zonewarden::dnssec {
namespace {

// A record of the RRset that answers the question, or of the SOA set in a denial. Null if there is none.
const Record* deciding_record(const Message& reply, const Question& question) {
    const auto find = [](const Records& section, const auto& matches) -> const Record* {
        const auto found = std::find_if(section.begin(), section.end(), matches);
        return found != section.end() ? &*found : nullptr;
    };
    const Name& name = question.name;
    const Record* record =
        find(reply.answer, [&](const Record& each) { return each.type == RrType::dname && name.is_below(each.owner); });
    for (const RrType type : {question.type, RrType::cname}) {
        if (record != nullptr) break;
        record = find(reply.answer, [&](const Record& each) { return each.type == type && each.owner == name; });
    }
    if (record != nullptr) return record;
    return find(reply.authority,
                [&](const Record& each) { return each.type == RrType::soa && name.is_within(each.owner); });
}

bool is_positive(const AnswerStep& step) {
    return step.kind == AnswerStep::Kind::data || step.kind == AnswerStep::Kind::cname;
}

}  // namespace

AnswerStep read_answer(const Message& reply, const Question& question) {
    using enum AnswerStep::Kind;
    if (reply.answer.has(question.type, question.name)) return {data};
    if (auto cnames = reply.answer.get<Cname>(question.name); !cnames.empty()) {
        return {cname, std::move(cnames.front().target), deciding_record(reply, question)->type == RrType::dname};
    }
    return {reply.rcode == Rcode::nxdomain ? no_name : no_data};
}

AnswerStep validate_answer(Verifier& verifier, const Message& reply, const Question& question,
                           const TrustedKeys& signer) {
    AnswerStep step = read_answer(reply, question);
    const bool positive = is_positive(step);
    Denial proof;
    if (const Record* record = deciding_record(reply, question)) {
        const SignedSet set(positive ? reply.answer : reply.authority, record->type, record->owner);
        // A DNAME without the CNAME that belongs to it is read as a denial, and its set is not where that looks.
        if (set.rrset.empty()) return {.failure = Failure{Failure::Kind::bad_denial, "a DNAME lacks its CNAME"}};
        auto [failure, signature] = validate_rrset(verifier, set, signer, Wildcard::allowed);
        if (failure) {
            if (!positive) failure->reason = "the SOA record in its denial is rejected, as " + failure->reason;
            step.failure = std::move(failure);
            return step;
        }
        step.periods.emplace_back(record->owner, *signature, verifier.now());
        step.from_wildcard = is_expanded_wildcard(*signature, record->owner);
        if (step.from_wildcard)
            proof = validate_wildcard_proof(verifier, reply, record->owner, signature->labels, signer);
    }
    if (!positive) proof = validate_denial(verifier, reply, question, signer);
    step.failure = std::move(proof.failure);
    step.periods.insert(step.periods.end(), proof.periods.begin(), proof.periods.end());
    return step;
}

std::optional<Name> signer_of(const Message& reply, const Question& question) {
    const Record* record = deciding_record(reply, question);
    if (record == nullptr) return std::nullopt;
    const Records& section = is_positive(read_answer(reply, question)) ? reply.answer : reply.authority;
    for (Rrsig& signature : signatures_in(section, record->type, record->owner)) {
        if (question.name.is_within(signature.signer)) return std::move(signature.signer);
    }
    return std::nullopt;
}

}  // namespace zonewarden::dnssec
