#include "engine/resolve/parent_search.hpp"

#include <algorithm>
#include <tuple>

#include "engine/resolve/inconclusive.hpp"

namespace zonewarden {
namespace {

// Of each ancestor, in a sampled run. With two, one dead server does not make the run ask them all.
constexpr std::size_t sampled_servers = 2;

bool shows_apex(const Reply* reply, const Name& name) {
    if (reply == nullptr || !reply->is_authoritative()) return false;
    const auto is_soa = [](const Record& record) { return record.type == RrType::soa; };
    return std::count_if(reply->answer.begin(), reply->answer.end(), is_soa) == 1 &&
           reply->answer.has(RrType::soa, name);
}

bool shows_ns_set(const Reply* reply, const Name& name) {
    const auto is_foreign = [&name](const Record& record) { return record.type == RrType::ns && record.owner != name; };
    return reply != nullptr && reply->is_authoritative() && reply->answer.has(RrType::ns) &&
           std::none_of(reply->answer.begin(), reply->answer.end(), is_foreign);
}

class ParentWalk {
public:
    ParentWalk(Session& session, Resolver& resolver) : session_(session), resolver_(resolver), child_(session.zone()) {}

    Task<ParentSearch> run() {
        // Three questions each to the root's servers and to about as many of the parent's.
        found_.steps.reserve(6 * session_.options().root.size());
        co_await visit_all(session_.options().root, Name());
        if (found_.parents.empty() && blinded_) throw Inconclusive("the parent's servers cannot be reached from here");
        put_in_order();
        co_return std::move(found_);
    }

private:
    using Answer = ParentSearch::Answer;

    // One zone on the way down.
    struct Ancestor {
        std::set<Server> visited;
        std::set<Name> looked_up;
        // The parent's glue is used, as resolvers use it. The zone's own answer only adds what the glue lacks.
        std::set<std::pair<Name, Family>> glued;
        // Servers that agree share one reply, and its NS set is worth reading once.
        std::set<std::pair<const Records*, Name>> read;
    };

    bool is_sampled() const {
        return session_.options().sample != nullptr && session_.options().sample->few_ancestor_servers;
    }

    template <class T>
    void rotate_for_sample(std::vector<T>& items) const {
        if (items.empty()) return;
        const std::size_t first = session_.options().sample->rotation % items.size();
        std::rotate(items.begin(), items.begin() + static_cast<std::ptrdiff_t>(first), items.end());
    }

    // One usable address for each name, until the ancestor has enough.
    Servers sample_of(Servers servers, const std::set<Server>& visited) {
        std::erase_if(servers, [&](const Server& each) { return session_.use_of(each.address) != AddressUse::usable; });
        rotate_for_sample(servers);
        Servers taken(visited.begin(), visited.end());
        for (Server& server : servers) {
            if (taken.size() >= sampled_servers) break;
            if (!contains(names_of(taken), server.ns)) taken.push_back(std::move(server));
        }
        return taken;
    }

    Task<> visit_all(Servers servers, Name zone) {
        auto& visited = ancestors_[zone].visited;
        if (is_sampled()) servers = sample_of(std::move(servers), visited);
        std::erase_if(servers, [&visited](const Server& server) { return !visited.insert(server).second; });
        if (servers.empty()) co_return;
        visits_ += servers.size();
        if (visits_ > limits::ancestor_servers.value) {
            if (!found_.stopped_at) found_.stopped_at = {servers.front(), {zone, RrType::soa}};
            session_.limit_log().note_truncated(limits::ancestor_servers, child_);
            co_return;
        }
        co_await when_all(servers, [&](const Server& server) { return visit(server, zone); });
    }

    // Visits the servers of an NS set for `zone`, which a server for `bailiwick` gave.
    Task<> visit_named(const Records& section, const Records& additional, Name zone, Name bailiwick) {
        Ancestor& ancestor = ancestors_[zone];
        if (is_sampled() && ancestor.visited.size() >= sampled_servers) co_return;
        if (!ancestor.read.emplace(&section, bailiwick).second) co_return;
        Names names = ns_names_in(section, zone);
        names.resize(std::min(names.size(), limits::ns_names_per_zone.value));
        if (is_sampled()) {
            rotate_for_sample(names);
            names.resize(std::min(names.size(), sampled_servers));
        }
        const bool from_above = zone != bailiwick;
        Servers with_glue;
        std::vector<Task<>> visits;
        for (const Name& name : names) {
            const Addresses glue = name.is_within(bailiwick) ? addresses_in(additional, name) : Addresses();
            for (const IpAddress& address : glue) {
                if (from_above) ancestor.glued.emplace(name, address.family());
                if (from_above || !ancestor.glued.contains({name, address.family()}))
                    with_glue.push_back({name, address});
            }
            if (glue.empty() && ancestor.looked_up.insert(name).second) visits.push_back(visit_looked_up(name, zone));
        }
        visits.push_back(visit_all(std::move(with_glue), zone));
        co_await when_all(std::move(visits));
    }

    Task<> visit_looked_up(const Name& name, const Name& zone) {
        const Host& host = co_await resolver_.host(name);
        if (host.cname_fault) found_.cname_faults.push_back(*host.cname_fault);
        Servers servers;
        for (const IpAddress& address : host.addresses) servers.push_back({name, address});
        co_await visit_all(std::move(servers), zone);
    }

    Task<> visit(const Server& server, const Name& zone) {
        const AddressUse use = session_.use_of(server.address);
        if (use == AddressUse::disabled || use == AddressUse::blind) found_.not_asked.push_back(server);
        blinded_ = blinded_ || use == AddressUse::blind;
        if (use != AddressUse::usable) co_return;
        const Reply* soa = co_await ask(server, zone, RrType::soa);
        if (passes(server, {zone, RrType::soa}, shows_apex(soa, zone))) co_await enter(server, zone);
    }

    // The server is authoritative for `zone`: go on to the other servers of that zone, and down towards the child.
    Task<> enter(const Server& server, const Name& zone) {
        const Reply* ns = co_await ask(server, zone, RrType::ns);
        if (!passes(server, {zone, RrType::ns}, shows_ns_set(ns, zone))) co_return;
        std::vector<Task<>> both;
        both.push_back(descend(server, zone));
        both.push_back(visit_named(ns->answer, ns->additional, zone, zone));
        co_await when_all(std::move(both));
    }

    Task<> descend(const Server& server, const Name& zone) {
        for (std::size_t labels = zone.label_count() + 1; labels <= child_.label_count(); ++labels) {
            const Name name = child_.suffix(labels);
            const Reply* reply = co_await ask(server, name, RrType::soa);
            const bool expected =
                reply != nullptr && (reply->is_definite() || reply->refers_to(name) ||
                                     (reply->referral() != nullptr && reply->answer.has(RrType::cname, child_)));
            if (!passes(server, {name, RrType::soa}, expected)) co_return;
            if (name == child_) co_return co_await classify(server, zone, *reply);
            if (shows_apex(reply, name)) co_return co_await enter(server, name);
            if (reply->rcode == Rcode::nxdomain) co_return co_await look_behind_denial(server, zone, name);
            if (!reply->aa || reply->refers_to(name)) {
                co_return co_await visit_named(reply->authority, reply->additional, name, zone);
            }
        }
    }

    // What the server says of the child itself.
    Task<> classify(const Server& server, const Name& zone, const Reply& reply) {
        ParentSearch::Parent parent{server, zone, Answer::no_data};
        if (shows_apex(&reply, child_)) {
            parent.answer = Answer::same_server;
        } else if (reply.rcode == Rcode::nxdomain) {
            parent.answer = Answer::no_name;
        } else if (reply.refers_to(child_)) {
            parent.answer = Answer::delegation;
        } else if (reply.answer.has(RrType::cname, child_)) {
            parent.answer = Answer::cname_or_dname;
        } else {
            const Reply* dname = co_await ask(server, child_, RrType::dname);
            passes(server, {child_, RrType::dname}, true);
            if (dname != nullptr && dname->is_authoritative()) {
                for (Dname& record : dname->answer.get<Dname>(child_)) parent.dname_target = std::move(record.target);
            }
            if (parent.dname_target) parent.answer = Answer::cname_or_dname;
        }
        found_.parents.push_back(std::move(parent));
    }

    // Some servers deny an empty non-terminal and still delegate below it, against RFC 8020.
    Task<> look_behind_denial(const Server& server, const Name& zone, const Name& denied) {
        const Reply* reply = co_await ask(server, child_, RrType::soa);
        if (reply != nullptr && reply->refers_to(child_)) {
            found_.parents.push_back({server, zone, Answer::delegation, std::nullopt, denied});
        } else {
            found_.parents.push_back({server, zone, Answer::no_name});
        }
    }

    // The walk waits for every address, and one of the root's or a TLD's dozens is often dead.
    Session::PendingReply ask(const Server& server, const Name& name, RrType type) {
        return session_.ask_impatiently(server.address, Query(name, type), Sharing::for_ttl);
    }

    bool passes(const Server& server, Question question, bool passed) {
        found_.steps.push_back({server, std::move(question), !passed});
        return passed;
    }

    void put_in_order() {
        const auto key = [](const ParentSearch::Parent& parent) { return std::tie(parent.zone, parent.server); };
        auto& parents = found_.parents;
        std::sort(parents.begin(), parents.end(),
                  [&](const auto& left, const auto& right) { return key(left) < key(right); });
        parents.erase(std::unique(parents.begin(), parents.end(),
                                  [&](const auto& left, const auto& right) { return key(left) == key(right); }),
                      parents.end());
        for (const auto& parent : parents) {
            if (parent.has_child()) found_.servers.push_back(parent.server);
        }
        sort_unique(found_.servers);
        sort_unique(found_.not_asked);
        sort_unique(found_.cname_faults);
    }

    Session& session_;
    Resolver& resolver_;
    const Name& child_;
    ParentSearch found_;
    std::map<Name, Ancestor> ancestors_;
    std::size_t visits_ = 0;
    bool blinded_ = false;
};

}  // namespace

Task<ParentSearch> search_parent(Session& session, Resolver& resolver) {
    if (session.zone().is_root() || !session.options().given_servers.empty()) co_return ParentSearch();
    ParentWalk walk(session, resolver);
    co_return co_await walk.run();
}

}  // namespace zonewarden
