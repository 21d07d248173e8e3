// The SOA MNAME should name the zone's primary server (RFC 1035, section 3.3.13; RFC 2181, section 7.2).
#include "engine/testcases/consistency/versions.hpp"
#include "engine/testcases/zone/apex.hpp"

namespace zonewarden::zone01 {
namespace {

constexpr std::string_view why =
    "Resolvers never use the SOA MNAME, but dynamic updates are sent to it and servers leave it out when they send "
    "NOTIFY.";
constexpr std::string_view name_the_primary =
    "Put the name of the primary server in the first field of the SOA record. If the primary is hidden on purpose, "
    "ignore this tag.";
constexpr std::string_view reference = "RFC 2181, section 7.2";

constexpr Tag mname_notice(std::string_view name, std::string_view message, std::string_view identity) {
    return {name, Level::notice, message, identity, why, name_the_primary, reference};
}

constexpr Tag is_localhost =
    mname_notice("Z01_MNAME_IS_LOCALHOST", "The SOA record from {addresses} names localhost as the primary.", "");
constexpr Tag is_dot{
    .name = "Z01_MNAME_IS_DOT",
    .level = Level::notice,
    .message = "The SOA record from {addresses} names no primary: its MNAME is \".\".",
    .why = "By custom this says that no server takes dynamic updates. No standard defines it.",
    .remedy = "Nothing, if that is what you mean. Otherwise put the primary's name in the SOA record.",
    .reference = reference,
    .nature = Nature::advice,
};
constexpr Tag not_resolve =
    mname_notice("Z01_MNAME_NOT_RESOLVE", "The look-up of the SOA MNAME {ns} gave no address.", "ns");
constexpr Tag localhost_address = mname_notice("Z01_MNAME_HAS_LOCALHOST_ADDR",
                                               "The SOA MNAME {ns} has the loopback address {address}.", "ns address");
constexpr Tag no_response = mname_notice(
    "Z01_MNAME_NO_RESPONSE", "The SOA MNAME {ns} ({address}) did not reply to the SOA query.", "ns address");
constexpr Tag unexpected_rcode =
    mname_notice("Z01_MNAME_UNEXPECTED_RCODE", "The SOA MNAME {ns} ({address}) answered the SOA query with {rcode}.",
                 "ns address rcode");
constexpr Tag missing_soa =
    mname_notice("Z01_MNAME_MISSING_SOA_RECORD",
                 "The SOA MNAME {ns} ({address}) answered the SOA query without the zone's SOA record.", "ns address");
constexpr Tag not_authoritative =
    mname_notice("Z01_MNAME_NOT_AUTHORITATIVE",
                 "The SOA MNAME {ns} ({address}) answered the SOA query without the AA flag.", "ns address");
constexpr Tag not_master{
    .name = "Z01_MNAME_NOT_MASTER",
    .level = Level::notice,
    .message = "The SOA MNAME {servers} has serial {serial}, which is behind one of the zone's serials ({serials}).",
    .why =
        "A primary is never behind its secondaries. Either the MNAME is not the primary, or the primary's serial "
        "went backwards and the secondaries ignore its changes.",
    .remedy = "Correct the MNAME, or raise the primary's serial above that of every secondary.",
    .reference = "RFC 1982; RFC 2181, section 7.2",
    .nature = Nature::transient,
};
constexpr Tag not_in_ns_list{
    .name = "Z01_MNAME_NOT_IN_NS_LIST",
    .level = Level::info,
    .message = "The SOA MNAME {ns} is not in the zone's NS set.",
    .identity = "ns",
};
constexpr Tag is_master{
    .name = "Z01_MNAME_IS_MASTER",
    .level = Level::debug,
    .message = "No server is ahead of the SOA MNAME {servers}.",
};

using Serials = std::map<Server, std::uint32_t>;

bool is_localhost_address(const IpAddress& address) {
    static const std::array localhost{IpAddress("127.0.0.1"), IpAddress("::1")};
    return contains(localhost, address);
}

Task<> ask_primary(Check& check, const Name& mname, const Query& query, Serials& serials) {
    if (!contains((co_await check.zone_ns()).names, mname)) check.report(not_in_ns_list, {{"ns", mname}});

    const Host host = co_await check.lookup_host(mname);
    if (host.addresses.empty()) check.report(not_resolve, {{"ns", mname}});
    Servers servers;
    for (const IpAddress& address : host.addresses) {
        if (is_localhost_address(address)) {
            check.report(localhost_address, Server{mname, address});
        } else {
            servers.push_back({mname, address});
        }
    }

    for (const auto& [server, reply] : co_await check.ask_each(servers, query)) {
        if (reply == nullptr) {
            check.report(no_response, query, server);
        } else if (reply->rcode != Rcode::noerror) {
            check.report(unexpected_rcode, query, server, {{"rcode", reply->rcode}});
        } else if (const auto soas = reply->answer.get<Soa>(check.zone()); soas.empty()) {
            check.report(missing_soa, query, server);
        } else if (!reply->aa) {
            check.report(not_authoritative, query, server);
        } else {
            serials.emplace(server, soas.front().serial);
        }
    }
}

// The serials that a primary must not be behind: not those of another, independent provider.
std::set<std::uint32_t> serials_for(const Name& mname, const std::vector<consistency::ServedSoas>& providers) {
    std::set<std::uint32_t> serials;
    for (const auto& provider : providers) {
        for (const auto& [server, soa] : provider) {
            if (providers.size() == 1 || soa.mname == mname) serials.insert(soa.serial);
        }
    }
    return serials;
}

void compare_serials(Check& check, const Query& query, const Serials& primaries, const consistency::ServedSoas& soas) {
    const auto providers = consistency::by_provider(soas, check.zone());
    std::set<std::uint32_t> compared;
    Servers behind;
    Servers current;
    std::uint32_t best_behind = 0;
    for (const auto& [server, serial] : primaries) {
        const auto serials = serials_for(server.ns, providers);
        const auto is_ahead = [own = serial](std::uint32_t other) { return serial_before(own, other); };
        if (std::none_of(serials.begin(), serials.end(), is_ahead)) {
            current.push_back(server);
            continue;
        }
        if (behind.empty() || serial_before(best_behind, serial)) best_behind = serial;
        behind.push_back(server);
        compared.insert(serials.begin(), serials.end());
    }
    check.report_servers(not_master, query, behind,
                         {{"serial", best_behind}, {"serials", Value::Numbers(compared.begin(), compared.end())}});
    check.report_servers(is_master, query, current);
}

Task<> run(Check& check) {
    static const Name localhost("localhost");
    const Query query(check.zone(), RrType::soa);

    std::map<Name, Servers> by_mname;
    consistency::ServedSoas soas;
    for (const auto& [server, reply] : co_await check.ask_all(query)) {
        if (reply == nullptr || !reply->is_authoritative()) continue;
        for (const Soa& soa : reply->answer.get<Soa>(check.zone())) {
            by_mname[soa.mname].push_back(server);
            soas.emplace_back(server, soa);
        }
    }
    if (by_mname.empty()) co_return check.skip();

    Names mnames;
    for (const auto& [mname, servers] : by_mname) {
        if (mname == localhost) {
            check.report_addresses(is_localhost, query, servers);
        } else if (mname.is_root()) {
            check.report_addresses(is_dot, query, servers);
        } else {
            mnames.push_back(mname);
        }
    }

    Serials primaries;
    co_await when_all(mnames, [&](const Name& mname) { return ask_primary(check, mname, query, primaries); });
    compare_serials(check, query, primaries, soas);
}

}  // namespace

extern const TestCase testcase{
    .id = "Zone01",
    .title = "The SOA MNAME is the zone's primary server",
    .run = run,
    .tags = {&is_localhost, &is_dot, &not_resolve, &localhost_address, &no_response, &unexpected_rcode, &missing_soa,
             &not_authoritative, &not_master, &not_in_ns_list, &is_master},
};

}  // namespace zonewarden::zone01
