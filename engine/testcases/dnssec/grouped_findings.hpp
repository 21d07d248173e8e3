#pragma once

#include <map>

#include "engine/check/check.hpp"

namespace zonewarden::dnssec {

// Gathers the servers that show the same fault, so that each tag and set of arguments makes one finding.
class GroupedFindings {
public:
    void add(const Tag& tag, const Query& query, const Server& server, Arguments arguments = {});
    bool empty() const { return entries_.empty(); }

    // With the list as `servers`, or as `addresses`.
    void report_servers(Check& check) const;
    void report_addresses(Check& check) const;

private:
    struct Entry {
        const Tag* tag;
        Query query;
        Arguments arguments;
        Servers servers;
    };

    std::map<std::pair<std::string_view, std::string>, Entry> entries_;  // by tag name and arguments
};

}  // namespace zonewarden::dnssec
