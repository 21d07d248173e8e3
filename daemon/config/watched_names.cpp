#include "daemon/config/watched_names.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "daemon/config/values.hpp"
#include "daemon/config/yaml.hpp"
#include "engine/base/containers.hpp"
#include "engine/base/text.hpp"
#include "engine/testcases/names/values.hpp"

namespace zonewarden {
namespace {

constexpr std::size_t max_expected_values = 256;

// RFC 6895, section 3.1.
bool is_data_type(RrType type) {
    const auto number = static_cast<unsigned>(type);
    return type != RrType::opt && type != RrType::rrsig && (number < 128 || number > 255);
}

// A single value needs no brackets.
std::vector<yaml::Node> expected_items(const yaml::Node& list) {
    std::vector<yaml::Node> items = list.kind() == yaml::Kind::scalar ? std::vector{list} : list.items();
    if (items.empty()) list.fail(in_quotes(list.key()) + " needs at least one value");
    if (items.size() > max_expected_values) {
        list.fail(fmt::format("{} is over the limit of {} entries", in_quotes(list.key()), max_expected_values));
    }
    return items;
}

std::vector<Bytes> read_expected_values(const yaml::Node& list, RrType type) {
    std::vector<Bytes> values;
    for (const yaml::Node& item : expected_items(list)) {
        try {
            values.push_back(names::parse_value(type, item.text()));
        } catch (const std::invalid_argument& error) {
            item.fail(fmt::format("{} is not valid for the type {}: {}", in_quotes(item.text()), to_text(type),
                                  error.what()));
        }
    }
    sort_unique(values);
    return values;
}

std::vector<Prefix> read_expected_ranges(const yaml::Node& list) {
    std::vector<Prefix> ranges;
    for (const yaml::Node& item : expected_items(list)) {
        auto range = Prefix::parse(item.text());
        if (const auto address = IpAddress::parse(item.text())) {
            range = Prefix{*address, static_cast<unsigned>(address->bytes().size() * 8)};
        }
        if (!range) item.fail(in_quotes(item.text()) + " is not an address range; write it as in 192.0.2.0/24");
        ranges.push_back(*range);
    }
    sort_unique(ranges);
    return ranges;
}

void read_within(const yaml::Node& list, bool type_is_given, WatchedName& watched) {
    if (!names::is_address_type(watched.type)) list.fail("\"within\" is only for the types A and AAAA");
    watched.within = read_expected_ranges(list);
    const auto has_range = [&watched](Family family) {
        return std::ranges::any_of(watched.within, [&](const Prefix& each) { return each.address.family() == family; });
    };
    if (!type_is_given && !has_range(Family::ipv4)) watched.type = RrType::aaaa;
    if (!has_range(watched.type == RrType::a ? Family::ipv4 : Family::ipv6)) {
        list.fail(fmt::format("\"within\" has no range for {} records", to_text(watched.type)));
    }
}

WatchedName read_watched_name(const yaml::Node& item) {
    if (item.kind() != yaml::Kind::map) return item.as(parse_watched_name);
    const yaml::Fields fields(item, {"name", "type", "is", "has", "within"});
    const yaml::Node& name = fields.required("name");
    WatchedName watched = name.as(parse_watched_name);
    bool type_is_given = name.text().find('/') != std::string_view::npos;
    if (const auto* node = fields.find("type")) {
        const auto type = parse_rrtype(node->text());
        if (!type || !is_data_type(*type)) node->fail(in_quotes(node->text()) + " is not a type of record");
        if (type_is_given && *type != watched.type) node->fail("\"name\" gives another type; keep one");
        watched.type = *type;
        type_is_given = true;
    }
    if (const auto* node = fields.find("within")) read_within(*node, type_is_given, watched);
    if (const auto* node = fields.find("is")) watched.is = read_expected_values(*node, watched.type);
    if (const auto* node = fields.find("has")) watched.has = read_expected_values(*node, watched.type);
    return watched;
}

}  // namespace

WatchedName parse_watched_name(std::string_view text, const SourceLocation& location) {
    WatchedName watched;
    text = trimmed(text);
    if (const std::size_t slash = text.rfind('/'); slash != std::string_view::npos) {
        const std::string_view type_text = trimmed(text.substr(slash + 1));
        const auto type = parse_rrtype(type_text);
        if (!type || !is_data_type(*type)) {
            throw InputError(location,
                             in_quotes(type_text) + " is not a type of record; write NAME/TYPE, as in www/AAAA");
        }
        watched.type = *type;
        text = trimmed(text.substr(0, slash));
    }
    watched.relative = !text.ends_with('.');
    if (text == "*" || text.starts_with("*.")) {
        const Name parent = text.size() > 2 ? parse_domain(text.substr(2), location) : Name();
        watched.name = parent.child("*").value_or(parent);
    } else if (text != "@") {
        watched.name = parse_domain(text, location);
    }
    return watched;
}

void read_watched_names(const yaml::Node& list, WatchedNames& names) {
    const auto check_count = [&list](const WatchedNames& entries) {
        if (entries.size() <= max_watched_names) return;
        list.fail(fmt::format("\"names\" is over the limit of {} entries", max_watched_names));
    };
    WatchedNames own;
    for (const yaml::Node& item : list.items()) {
        WatchedName watched = read_watched_name(item);
        std::erase_if(names, [&watched](const WatchedName& inherited) {
            return watched.has_expectation() && inherited.name == watched.name &&
                   inherited.relative == watched.relative && inherited.type == watched.type;
        });
        if (!contains(names, watched) && !contains(own, watched)) own.push_back(std::move(watched));
        check_count(own);
    }
    append(names, own);
    check_count(names);
}

}  // namespace zonewarden
