#include "engine/testcases/dnssec/grouped_findings.hpp"

namespace zonewarden::dnssec {

void GroupedFindings::add(const Tag& tag, const Query& query, const Server& server, Arguments arguments,
                          Level at_most) {
    std::pair<std::string_view, std::string> key(tag.name, "");
    for (const Argument& argument : arguments) key.second.append(argument.value.text()).push_back('\n');
    auto entry = entries_.find(key);
    if (entry == entries_.end()) {
        entry = entries_.emplace(std::move(key), Entry{&tag, query, std::move(arguments), {}, at_most}).first;
    }
    entry->second.servers.push_back(server);
    entry->second.at_most = std::max(entry->second.at_most, at_most);
}

Arguments GroupedFindings::Entry::all_arguments() const {
    Arguments all = arguments;
    if (at_most != Level::critical) all.push_back(lowered_to(at_most));
    return all;
}

void GroupedFindings::report_servers(Check& check) const {
    for (const auto& [key, entry] : entries_) {
        check.report_servers(*entry.tag, entry.query, entry.servers, entry.all_arguments());
    }
}

void GroupedFindings::report_addresses(Check& check) const {
    for (const auto& [key, entry] : entries_) {
        check.report_addresses(*entry.tag, entry.query, entry.servers, entry.all_arguments());
    }
}

}  // namespace zonewarden::dnssec
