#pragma once

#include "engine/check/check.hpp"
#include "engine/validate/chain.hpp"

// The servers that test cases have the chain of trust ask.
namespace zonewarden::dnssec {

// For the chain from the root down to the zone under test. The zones must be asked for in that order.
class AncestorSource final : public ChainSource {
public:
    AncestorSource(Check& check, const ParentSearch& search) : check_(check), search_(search) {}

    Task<> ask(const Name& zone, const Query& query, const Accept& accept) override;
    bool is_zone_cut(const Name& name) const override { return name == check_.zone(); }

private:
    Task<Servers> servers_of(const Name& zone);
    Task<Servers> referred_servers(const Name& zone);

    Check& check_;
    const ParentSearch& search_;
    std::optional<Name> zone_;  // the one asked last
    Servers servers_;           // of that zone, without those that timed out
};

// For any other chain. The route must start at or above every zone that is asked for.
class RouteSource final : public ChainSource {
public:
    RouteSource(Check& check, Route route, Sharing sharing)
        : check_(check), route_(std::move(route)), sharing_(sharing) {}

    Task<> ask(const Name& zone, const Query& query, const Accept& accept) override;
    bool is_zone_cut(const Name& name) const override { return closest_cut(name).zone == name; }

private:
    const ZoneCut& closest_cut(const Name& name) const;

    Check& check_;
    Route route_;
    Sharing sharing_;
};

// The servers that a reply from `bailiwick` names for `zone`. If there is no glue, a few of them are looked up.
Task<Servers> servers_in_referral(Check& check, const Reply& reply, const Name& zone, const Name& bailiwick);

}  // namespace zonewarden::dnssec
