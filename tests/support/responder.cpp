#include "tests/support/responder.hpp"

namespace zonewarden::testing {
namespace {

constexpr int max_aliases_in_reply = 20;

}  // namespace

Responder::Responder(ZoneData& zone, Exchange& exchange)
    : zone_(zone),
      question_(exchange.question),
      reply_(exchange.reply),
      dnssec_(exchange.wants_dnssec() && zone.signer_.has_value()) {}

void Responder::respond() {
    reply_.aa = true;
    std::optional<Name> name = question_.name;
    for (int step = 0; step < max_aliases_in_reply && name && name->is_within(zone_.name_); ++step) {
        if (reply_.answer.has(RrType::cname, *name)) break;
        name = resolve(*name);
    }
}

std::optional<Name> Responder::resolve(const Name& name) {
    Name encloser = zone_.name_;
    while (encloser != name) {
        if (has(encloser, RrType::dname)) return substitute(encloser, name);
        const Name next = name.suffix(encloser.label_count() + 1);
        if (!exists(next)) break;
        if (is_cut(next) && (next != name || question_.type != RrType::ds)) {
            refer(next);
            return std::nullopt;
        }
        encloser = next;
    }
    if (encloser == name) return answer_from(name, name);

    const Name wildcard = encloser.child("*").value();
    if (nsec3() != nullptr) prove(encloser);
    prove(name.suffix(encloser.label_count() + 1));
    if (exists(wildcard)) return answer_from(wildcard, name);
    reply_.rcode = Rcode::nxdomain;
    add_soa();
    prove(wildcard);
    return std::nullopt;
}

std::optional<Name> Responder::answer_from(const Name& source, const Name& name) {
    Records rrset = zone_.rrset(source, question_.type);
    if (rrset.empty() && question_.type == RrType::nsec && zone_.signer_ && nsec3() == nullptr) {
        if (Record nsec = denial_record(source); nsec.owner == source) rrset.push_back(std::move(nsec));
    }
    if (!rrset.empty()) {
        add_signed(reply_.answer, rrset, name);
        if (question_.type == RrType::ns) add_addresses(rrset);
        return std::nullopt;
    }
    if (const Records cnames = zone_.rrset(source, RrType::cname); !cnames.empty()) {
        add_signed(reply_.answer, cnames, name);
        return cnames.get<Cname>().at(0).target;
    }
    add_soa();
    prove(source);
    return std::nullopt;
}

std::optional<Name> Responder::substitute(const Name& dname_owner, const Name& name) {
    const Records dname = zone_.rrset(dname_owner, RrType::dname);
    add_signed(reply_.answer, dname, dname_owner);
    const BytesView prefix = name.wire().substr(0, name.wire().size() - dname_owner.wire().size());
    const Record alias{
        .owner = name, .type = RrType::cname, .ttl = dname.front().ttl, .data = Bytes(prefix) + dname.front().data};
    const auto target = alias.as<Cname>();
    if (!target) return std::nullopt;
    reply_.answer.push_back(alias);
    return target->target;
}

void Responder::refer(const Name& cut) {
    reply_.aa = !reply_.answer.empty();
    const Records ns_records = zone_.rrset(cut, RrType::ns);
    reply_.authority.insert(reply_.authority.end(), ns_records.begin(), ns_records.end());
    add_addresses(ns_records);
    if (!has(cut, RrType::ds)) {
        prove(cut);
    } else if (dnssec_) {
        add_signed(reply_.authority, zone_.rrset(cut, RrType::ds), cut);
    }
}

void Responder::add_addresses(const Records& ns_records) {
    for (const RrType type : {RrType::a, RrType::aaaa}) {
        for (const Ns& ns : ns_records.get<Ns>()) {
            const Records addresses = zone_.rrset(ns.target, type);
            reply_.additional.insert(reply_.additional.end(), addresses.begin(), addresses.end());
        }
    }
}

void Responder::add_soa() { add_signed(reply_.authority, zone_.rrset(zone_.name_, RrType::soa), zone_.name_); }

void Responder::add_signed(Records& section, const Records& rrset, const Name& owner) {
    if (rrset.empty()) return;
    const std::size_t first = section.size();
    section.insert(section.end(), rrset.begin(), rrset.end());
    if (dnssec_ && zone_.signer_) {
        const Records& signatures = zone_.signer_->signatures_of(rrset);
        section.insert(section.end(), signatures.begin(), signatures.end());
    }
    for (std::size_t index = first; index < section.size(); ++index) section[index].owner = owner;
}

bool Responder::has(const Name& name, RrType type) const {
    const auto node = zone_.nodes_.find(name);
    return node != zone_.nodes_.end() && node->second.records.has(type);
}

const Nsec3Param* Responder::nsec3() const {
    if (!zone_.signer_) return nullptr;
    const auto& parameters = zone_.signer_->signing().nsec3;
    return parameters ? &*parameters : nullptr;
}

}  // namespace zonewarden::testing
