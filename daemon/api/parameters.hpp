#pragma once

#include "daemon/api/exchange.hpp"
#include "daemon/findings/zone_view.hpp"

// What a request to the API asks for. Whatever here reads a request throws Refusal for a value that it cannot use.
namespace zonewarden::http {

// A misspelt filter would otherwise select everything.
void allow_parameters(const Request& request, const std::vector<std::string_view>& names);
std::int64_t parse_count(std::string_view text, std::string_view what);
// "@" is the root, because clients drop a "." from a path.
Name parse_zone(std::string_view text);
std::optional<Level> level_parameter(const Request& request);

struct Paging {
    static constexpr std::size_t default_limit = 100;
    static constexpr std::size_t max_limit = 1000;

    explicit Paging(const Request& request);
    bool shows(std::size_t position) const { return position >= offset && position - offset < limit; }

    std::size_t offset = 0;
    std::size_t limit = default_limit;
};

class Filter {
public:
    explicit Filter(const Request& request);

    // By what the zone is: its name, labels and chain of trust.
    bool selects(const ZoneView& zone) const;
    bool selects(const ZoneView& zone, const ConfirmedFinding& finding) const;
    // The zone is selected and so, if the filter is about findings, is one of them.
    bool lists(const ZoneView& zone) const;

private:
    bool matches_search(const ZoneView& zone) const;
    bool names_server(const ZoneView& zone, const ConfirmedFinding& finding) const;

    std::string search_;
    std::optional<Name> search_as_name_;
    std::optional<std::pair<std::string, std::string>> label_;
    std::optional<Trust> trust_;
    std::optional<Level> level_;
    std::string tag_;
    std::optional<IpAddress> address_;
    std::optional<Name> ns_;
};

}  // namespace zonewarden::http
