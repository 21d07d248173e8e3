#include "daemon/config/hints.hpp"

#include <fmt/core.h>

#include <map>

#include "daemon/config/root_hints.hpp"
#include "daemon/config/values.hpp"
#include "engine/base/text.hpp"
#include "engine/base/text_file.hpp"
#include "engine/dns/dnssec.hpp"

namespace zonewarden {
namespace {

struct WrittenRecord {
    SourceLocation location;
    Name owner;
    std::string type;
    std::string data;
};

// The next entry of a zone file, which parentheses may spread over several lines.
std::string take_entry(std::string_view& text, std::size_t& lines_read) {
    std::string entry;
    bool open = false;
    do {
        const std::string_view line = take_line(text);
        ++lines_read;
        for (const char octet : line.substr(0, line.find_first_of(";#"))) {
            const bool bracket = octet == '(' || octet == ')';
            if (bracket) open = octet == '(';
            entry += bracket ? ' ' : octet;
        }
        entry += ' ';
    } while (open && !text.empty());
    return entry;
}

bool is_ttl_or_class(std::string_view word) {
    return to_upper(word) == "IN" ||
           (is_digit(word.front()) && word.find_first_not_of("0123456789smhdwSMHDW") == std::string_view::npos);
}

bool is_type(std::string_view word) {
    return contains(words_of("NS A AAAA DS DNSKEY SOA RRSIG NSEC TXT ZONEMD"), to_upper(word));
}

// Names are absolute with or without the final dot, and indentation is ignored. ldns is not used for whole records: it
// refuses an indented owner or a class before the TTL, and silently alters a mistyped DS (see tests/config/files.cpp).
std::vector<WrittenRecord> read_records(BytesView content, const std::string& file, Warnings& warnings) {
    const std::string decoded = decode_text(content, file, warnings);
    std::vector<WrittenRecord> records;
    Name owner;
    std::size_t lines_read = 0;
    for (std::string_view text = decoded; !text.empty();) {
        const SourceLocation location{file, lines_read + 1};
        const std::string entry = take_entry(text, lines_read);
        const auto words = words_of(entry);
        if (words.empty() || to_upper(words[0]) == "$TTL") continue;
        if (words.size() == 2 && to_upper(words[0]) == "$ORIGIN" && words[1] == ".") continue;
        if (words[0].starts_with('$')) {
            throw InputError(location,
                             in_quotes(words[0]) + " is not supported; write the records with their full names");
        }

        const bool has_owner = !is_ttl_or_class(words[0]) && !is_type(words[0]);
        const auto type = std::find_if_not(words.begin() + (has_owner ? 1 : 0), words.end(), is_ttl_or_class);
        if (words.end() - type < 2 || !is_type(*type)) {
            throw InputError(location, in_quotes(trimmed(entry)) + " is not a record; write NAME TTL TYPE DATA");
        }
        if (has_owner) owner = words[0] == "@" ? Name() : parse_domain(words[0], location);
        records.push_back({location, owner, to_upper(*type), joined({type + 1, words.end()}, " ")});
    }
    return records;
}

void require_root(const WrittenRecord& record) {
    if (record.owner.is_root()) return;
    throw InputError(record.location, fmt::format("this {} record is for {}, not for the root (\".\")", record.type,
                                                  in_quotes(record.owner.text())));
}

Dnskey read_dnskey(const WrittenRecord& written) {
    try {
        if (auto key = Record::parse(". 0 IN DNSKEY " + written.data).as<Dnskey>()) return std::move(*key);
    } catch (const std::invalid_argument& error) {
        throw InputError(written.location, std::string("this DNSKEY record is malformed: ") + error.what());
    }
    throw InputError(written.location, "this DNSKEY record is malformed");
}

}  // namespace

Servers parse_hints(BytesView content, const std::string& file, Warnings& warnings) {
    const auto records = read_records(content, file, warnings);
    std::map<Name, SourceLocation> names;
    for (const WrittenRecord& record : records) {
        if (record.type != "NS") continue;
        require_root(record);
        names.emplace(parse_domain(record.data, record.location), record.location);
    }

    Servers servers;
    for (const WrittenRecord& record : records) {
        if (record.type != "A" && record.type != "AAAA") continue;
        const Family family = record.type == "A" ? Family::ipv4 : Family::ipv6;
        const IpAddress address = parse_address_of(record.data, family, record.location);
        if (names.contains(record.owner)) {
            servers.push_back({record.owner, address});
        } else {
            warnings.push_back(
                record.location.describe("no NS record names " + record.owner.text() + ", so it is not used"));
        }
    }
    sort_unique(servers);
    if (servers.empty()) {
        throw InputError({file}, "no root server has both an NS record for \".\" and an A or AAAA record");
    }
    if (servers.size() > max_root_addresses) {
        throw InputError({file}, fmt::format("this is over the limit of {} root addresses", max_root_addresses));
    }
    for (const Server& server : servers) names.erase(server.ns);
    for (const auto& [name, location] : names) {
        warnings.push_back(location.describe(name.text() + " has no address, so it is not used"));
    }
    return servers;
}

Servers built_in_hints() {
    Warnings none;
    return parse_hints(root_hints_text, "the built-in root hints", none);
}

std::vector<Ds> parse_trust_anchors(BytesView content, const std::string& file, Warnings& warnings) {
    constexpr std::uint8_t sha256 = 2;
    std::vector<Ds> anchors;
    for (const WrittenRecord& record : read_records(content, file, warnings)) {
        if (record.type != "DS" && record.type != "DNSKEY") continue;
        require_root(record);
        if (record.type == "DS") {
            anchors.push_back(parse_ds(record.data, record.location));
        } else if (const Dnskey key = read_dnskey(record); !key.is_revoked()) {
            anchors.push_back({key.keytag(), key.algorithm, sha256, ds_digest(Name(), key, sha256).value_or("")});
        }
    }
    if (anchors.empty()) throw InputError({file}, "there is no DS or DNSKEY record for \".\"");
    sort_unique(anchors);
    return anchors;
}

}  // namespace zonewarden
