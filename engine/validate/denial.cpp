#include "engine/validate/denial.hpp"

#include <algorithm>

namespace zonewarden::dnssec {
namespace {

// Beyond this, Unbound and BIND stop hashing and treat the answer as insecure (RFC 9276, section 3.2).
constexpr std::uint16_t max_validated_iterations = 150;
// An honest proof has at most three.
constexpr std::size_t max_proof_records = 8;
constexpr std::uint8_t nsec3_sha1 = 1;

Denial unproven() {
    return {Failure{Failure::Kind::bad_denial, "it is missing, and nothing proves that there is none"}};
}

Denial unproven_wildcard() {
    return {
        Failure{Failure::Kind::bad_denial, "it comes from a wildcard, and nothing proves that the wildcard applies"}};
}

bool is_delegation(const TypeBitmap& types) { return types.has(RrType::ns) && !types.has(RrType::soa); }

// The names below such a record are not in its zone, so it proves nothing about them.
bool hides_names_below(const TypeBitmap& types) { return is_delegation(types) || types.has(RrType::dname); }

Name wildcard_at(const Name& encloser) { return encloser.child("*").value_or(encloser); }

// From the type bitmap of a name that exists. At a zone cut, the parent speaks for DS and the child for the rest.
Denial deny_type(const TypeBitmap& types, RrType type) {
    const bool wrong_side = type == RrType::ds ? types.has(RrType::soa) : is_delegation(types);
    if (types.has(type) || types.has(RrType::cname) || wrong_side) return unproven();
    return {.at_delegation = is_delegation(types)};
}

class NsecProof {
public:
    explicit NsecProof(const Records& records) {
        for (const Record& record : records) {
            if (auto nsec = record.as<Nsec>()) links_.push_back({record.owner, std::move(*nsec)});
        }
    }

    // Unbound also accepts an NXDOMAIN that comes with the proof of NODATA, which some servers send.
    Denial no_name(const Question& question) const {
        const auto encloser = closest_encloser(question.name);
        return encloser && closest_encloser(wildcard_at(*encloser)) ? Denial() : no_data(question);
    }

    Denial no_data(const Question& question) const {
        const auto encloser = closest_encloser(question.name);
        const Name holder = encloser ? wildcard_at(*encloser) : question.name;
        for (const Link& link : links_) {
            if (link.owner == holder) return deny_type(link.nsec.types, question.type);
            const bool empty_non_terminal = link.covers(holder) && link.nsec.next.is_below(holder);
            if (empty_non_terminal) return {};
        }
        return unproven();
    }

    Denial no_closer_name(const Name& name, const Name& encloser) const {
        return closest_encloser(name) == encloser ? Denial() : unproven_wildcard();
    }

    // The longest existing ancestor of `name`, if a record proves that the name itself does not exist.
    std::optional<Name> closest_encloser(const Name& name) const {
        for (const Link& link : links_) {
            if (!link.covers(name) || link.nsec.next.is_below(name)) continue;
            Name encloser = name;
            while (!link.owner.is_within(encloser) && !link.nsec.next.is_within(encloser)) encloser = encloser.parent();
            return encloser;
        }
        return std::nullopt;
    }

private:
    struct Link {
        bool covers(const Name& name) const {
            if (canonical_order(owner, name) >= 0 || (name.is_below(owner) && hides_names_below(nsec.types))) {
                return false;
            }
            const bool wraps_to_apex = canonical_order(nsec.next, owner) <= 0;
            return wraps_to_apex ? name.is_below(nsec.next) : canonical_order(name, nsec.next) < 0;
        }

        Name owner;
        Nsec nsec;
    };

    std::vector<Link> links_;
};

class Nsec3Proof {
public:
    // One reply draws on one chain (RFC 5155, sections 7.2, 8.1 and 8.2).
    Nsec3Proof(const Records& records, const Name& zone) : zone_(zone) {
        for (const Record& record : records) {
            auto nsec3 = record.as<Nsec3>();
            if (!nsec3 || record.owner.is_root() || record.owner.parent() != zone) continue;
            const Nsec3Param& own = nsec3->parameters;
            if (own.hash_algorithm != nsec3_sha1 || own.flags > 1) continue;
            if (links_.empty()) parameters_ = own;
            if (own.iterations != parameters_.iterations || own.salt != parameters_.salt) continue;
            links_.push_back({Bytes(record.owner.labels().front()), to_base32hex(nsec3->next_hash), std::move(*nsec3)});
        }
    }

    bool too_costly() const { return parameters_.iterations > max_validated_iterations; }

    Denial no_name(const Question& question) const {
        const auto encloser = closest_encloser(question.name);
        if (!encloser || covering(wildcard_at(encloser->name)) == nullptr) return unproven();
        return encloser->opt_out ? opted_out() : Denial();
    }

    Denial no_data(const Question& question) const {
        if (const Nsec3* own = matching(question.name)) return deny_type(own->types, question.type);
        const auto encloser = closest_encloser(question.name);
        if (!encloser) return unproven();
        if (encloser->opt_out && question.type == RrType::ds) return opted_out();
        if (const Nsec3* wildcard = matching(wildcard_at(encloser->name)))
            return deny_type(wildcard->types, question.type);
        return encloser->opt_out ? opted_out() : unproven();
    }

    Denial no_closer_name(const Name& name, const Name& encloser) const {
        const Nsec3* span = covering(name.suffix(encloser.label_count() + 1));
        if (span == nullptr) return unproven_wildcard();
        return span->parameters.opt_out() ? opted_out() : Denial();
    }

    const Nsec3* covering(const Name& name) const {
        const std::string hash = hash_of(name);
        for (const auto& [owner, next, nsec3] : links_) {
            // The last record of a chain wraps around to the first.
            if (owner < next ? owner < hash && hash < next : owner < hash || hash < next) return &nsec3;
        }
        return nullptr;
    }

private:
    struct Link {
        std::string owner;  // both in base32hex
        std::string next;
        Nsec3 nsec3;
    };
    struct Encloser {
        Name name;
        bool opt_out;  // on the record that covers the next closer name
    };

    static Denial opted_out() { return {.insecure_reason = "the parent has opted out of signing the delegation"}; }

    std::string hash_of(const Name& name) const {
        return to_base32hex(nsec3_hash(name, parameters_).value_or(Bytes()));
    }

    const Nsec3* matching(const Name& name) const {
        const auto found = std::find_if(links_.begin(), links_.end(),
                                        [hash = hash_of(name)](const Link& link) { return link.owner == hash; });
        return found != links_.end() ? &found->nsec3 : nullptr;
    }

    // RFC 5155, section 8.3.
    std::optional<Encloser> closest_encloser(const Name& name) const {
        for (Name next_closer = name; next_closer.is_below(zone_); next_closer = next_closer.parent()) {
            const Nsec3* encloser = matching(next_closer.parent());
            if (encloser == nullptr) continue;
            const Nsec3* span = covering(next_closer);
            if (span == nullptr || hides_names_below(encloser->types)) break;
            return Encloser{next_closer.parent(), span->parameters.opt_out()};
        }
        return std::nullopt;
    }

    const Name& zone_;
    Nsec3Param parameters_;
    std::vector<Link> links_;
};

// Validates the NSEC or NSEC3 records of a reply, and then has `prove` read them as an NsecProof or an Nsec3Proof.
template <class Prove>
Denial with_proof(Verifier& verifier, const Records& authority, const TrustedKeys& signer, const Prove& prove) {
    const RrType type = authority.has(RrType::nsec) ? RrType::nsec : RrType::nsec3;
    Records records = distinct(authority, type);
    std::erase_if(records, [&](const Record& record) { return !record.owner.is_within(signer.zone); });
    if (records.size() > max_proof_records) records.resize(max_proof_records);
    SignaturePeriods periods;
    for (const Record& record : records) {
        const SignedSet set(authority, type, record.owner);
        auto [failure, signature] = validate_rrset(verifier, set, signer);
        if (failure) {
            failure->reason = "an " + to_text(type) + " record denies that there is one, but " + failure->reason;
            return {std::move(failure)};
        }
        periods.emplace_back(record.owner, *signature, verifier.now());
    }
    Denial denial;
    if (type == RrType::nsec) {
        denial = prove(NsecProof(records));
    } else if (const Nsec3Proof proof(records, signer.zone); proof.too_costly()) {
        denial.insecure_reason = "the parent's NSEC3 records have too many iterations";
    } else {
        denial = prove(proof);
    }
    denial.periods = std::move(periods);
    return denial;
}

}  // namespace

Denial validate_denial(Verifier& verifier, const Message& reply, const Question& question, const TrustedKeys& signer) {
    return with_proof(verifier, reply.authority, signer, [&](const auto& proof) {
        return reply.rcode == Rcode::nxdomain ? proof.no_name(question) : proof.no_data(question);
    });
}

Denial validate_wildcard_proof(Verifier& verifier, const Message& reply, const Name& name, std::size_t labels,
                               const TrustedKeys& signer) {
    return with_proof(verifier, reply.authority, signer,
                      [&](const auto& proof) { return proof.no_closer_name(name, name.suffix(labels)); });
}

bool nsec_denies(const Records& nsec_records, const Question& question) {
    const NsecProof proof(nsec_records);
    return proof.closest_encloser(question.name) || !proof.no_data(question).failure;
}

std::optional<ListedTypes> listed_types(const Records& section, const Name& name, const Name& zone) {
    if (auto own = section.get<Nsec>(name); !own.empty())
        return ListedTypes{RrType::nsec, std::move(own.front().types)};

    const auto chain = section.get<Nsec3>();
    const auto hash = chain.empty() ? std::nullopt : nsec3_hash(name, chain.front().parameters);
    const auto owner = hash ? zone.child(to_base32hex(*hash)) : std::nullopt;
    auto matching = owner ? section.get<Nsec3>(*owner) : std::vector<Nsec3>();
    if (matching.empty()) return std::nullopt;
    return ListedTypes{RrType::nsec3, std::move(matching.front().types)};
}

}  // namespace zonewarden::dnssec
