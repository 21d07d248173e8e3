#pragma once

#include <map>
#include <stdexcept>

#include "daemon/findings/zone_view.hpp"

// The query parameters of the API. Functions that parse one throw BadParameter if its value is invalid.
namespace zonewarden::api {

struct BadParameter : std::runtime_error {
    using std::runtime_error::runtime_error;
};

struct Parameters : std::map<std::string, std::string> {
    // Empty if the parameter is absent.
    std::string_view get(const std::string& name) const { return contains(name) ? at(name) : std::string_view(); }
};

// Rejects every other parameter, since a misspelt filter would select everything.
void allow_parameters(const Parameters& parameters, const std::vector<std::string_view>& names);
std::int64_t parse_count(std::string_view text, std::string_view what);
// "@" is the root, because clients drop a "." from a path.
Name parse_zone(std::string_view text);
std::optional<Level> level_parameter(const Parameters& parameters);

struct Paging {
    static constexpr std::size_t default_limit = 100;
    static constexpr std::size_t max_limit = 1000;

    explicit Paging(const Parameters& parameters);
    bool shows(std::size_t position) const { return position >= offset && position - offset < limit; }

    std::size_t offset = 0;
    std::size_t limit = default_limit;
};

class Filter {
public:
    explicit Filter(const Parameters& parameters);

    // Whether the zone's name, labels, health and chain of trust match.
    bool selects(const ZoneView& zone) const;
    bool selects(const ZoneView& zone, const ConfirmedFinding& finding) const;
    // Whether the zone matches and, if a level, tag or server is given, has a finding that matches.
    bool lists(const ZoneView& zone) const;

private:
    bool matches_search(const ZoneView& zone) const;
    bool names_server(const ZoneView& zone, const ConfirmedFinding& finding) const;

    std::string search_;
    std::optional<Name> search_as_name_;
    std::optional<std::pair<std::string, std::string>> label_;
    std::optional<Health> health_;
    std::optional<Trust> trust_;
    std::optional<Level> level_;
    std::string tag_;
    std::optional<IpAddress> address_;
    std::optional<Name> ns_;
};

}  // namespace zonewarden::api
