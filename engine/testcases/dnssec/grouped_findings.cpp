#include "engine/testcases/dnssec/grouped_findings.hpp"

namespace zonewarden::dnssec {

void GroupedFindings::add(const Tag& tag, const Query& query, const Server& server, Arguments arguments) {
    std::pair<std::string_view, std::string> key(tag.name, "");
    for (const Argument& argument : arguments) key.second.append(argument.value.text()).push_back('\n');
    auto entry = entries_.find(key);
    if (entry == entries_.end()) {
        entry = entries_.emplace(std::move(key), Entry{&tag, query, std::move(arguments), {}}).first;
    }
    entry->second.servers.push_back(server);
}

void GroupedFindings::report_servers(Check& check) const {
    for (const auto& [key, entry] : entries_) {
        check.report_servers(*entry.tag, entry.query, entry.servers, entry.arguments);
    }
}

void GroupedFindings::report_addresses(Check& check) const {
    for (const auto& [key, entry] : entries_) {
        check.report_addresses(*entry.tag, entry.query, entry.servers, entry.arguments);
    }
}

}  // namespace zonewarden::dnssec
