#pragma once

#include <map>

#include "engine/check/check.hpp"

namespace zonewarden::dnssec {

// Gathers the servers that show the same fault, so that each tag and set of arguments makes one finding.
class GroupedFindings {
public:
    // The finding's level is lowered to the highest `at_most` of its servers.
    void add(const Tag& tag, const Query& query, const Server& server, Arguments arguments = {},
             Level at_most = Level::critical);
    bool empty() const { return entries_.empty(); }

    // With the list as `servers`, or as `addresses`.
    void report_servers(Check& check) const;
    void report_addresses(Check& check) const;

private:
    struct Entry {
        Arguments all_arguments() const;

        const Tag* tag;
        Query query;
        Arguments arguments;
        Servers servers;
        Level at_most;
    };

    std::map<std::pair<std::string_view, std::string>, Entry> entries_;  // by tag name and arguments
};

}  // namespace zonewarden::dnssec
