#include "engine/runner/signature_audit.hpp"

#include "engine/validate/rrset.hpp"

namespace zonewarden {
namespace {

struct ReplyAudit {
    std::optional<WallTime> earliest_expiry;
    std::vector<std::string> rejected;
};

void audit_section(RunContext& run, const Records& section, const dnssec::TrustedKeys& signer, ReplyAudit& audit) {
    std::set<std::pair<Name, RrType>> seen;
    for (const Record& record : section) {
        const auto signature = record.as<Rrsig>();
        if (!signature || signature->signer != signer.zone || !seen.emplace(record.owner, signature->covered).second) {
            continue;
        }
        const dnssec::SignedSet set(section, signature->covered, record.owner);
        if (set.rrset.empty()) continue;
        const Rrsig* valid = dnssec::validate_rrset(run.verifier, set, signer, dnssec::Wildcard::allowed).signature;
        WallTime expiry = WallTime::min();
        for (const Rrsig& each : set.signatures) {
            if (valid == nullptr || valid == &each)
                expiry = std::max(expiry, signature_time(each.expiration, run.started));
        }
        audit.earliest_expiry = std::min(audit.earliest_expiry.value_or(expiry), expiry);

        const bool can_judge = std::any_of(set.signatures.begin(), set.signatures.end(),
                                           [](const Rrsig& each) { return can_verify_algorithm(each.algorithm); });
        if (valid == nullptr && can_judge && !signer.keys.empty()) {
            audit.rejected.push_back(record.owner.text() + '/' + to_text(signature->covered));
        }
    }
}

}  // namespace

SignatureAudit audit_signatures(RunContext& run) {
    // Servers that agree share one reply.
    std::map<const Reply*, Addresses> replies;
    run.session.for_each_exchange([&](const Session::Outcome& outcome) {
        const Reply* reply = outcome.reply;
        if (reply == nullptr || !reply->aa || !outcome.query.name.is_within(run.session.zone())) return;
        if (reply->answer.has(RrType::rrsig) || reply->authority.has(RrType::rrsig))
            replies[reply].push_back(outcome.server);
    });
    dnssec::TrustedKeys signer{run.session.zone()};
    for (const auto& [reply, servers] : replies) append(signer.keys, reply->answer.get<Dnskey>(signer.zone));
    sort_unique(signer.keys);

    SignatureAudit audit;
    for (const auto& [reply, servers] : replies) {
        ReplyAudit one;
        for (const Records* section : {&reply->answer, &reply->authority}) audit_section(run, *section, signer, one);
        if (!one.earliest_expiry) continue;
        for (const IpAddress& server : servers) {
            WallTime& earliest = audit.earliest_expiry.try_emplace(server, *one.earliest_expiry).first->second;
            earliest = std::min(earliest, *one.earliest_expiry);
        }
        append(audit.rejected, one.rejected);
        if (!one.rejected.empty()) append(audit.rejected_on, servers);
    }
    sort_unique(audit.rejected);
    return audit;
}

}  // namespace zonewarden
