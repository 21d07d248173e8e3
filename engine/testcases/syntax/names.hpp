#pragma once

#include "engine/check/check.hpp"

// The rules for host names and mailboxes.
namespace zonewarden::syntax {

// Letters, digits and hyphens.
bool has_host_characters(BytesView label);
// Hyphens in positions 3 and 4, other than those of "xn--" (RFC 5890, section 2.3.1).
bool has_reserved_hyphens(BytesView label);
// The distinct labels, sorted. They point into `name`.
std::vector<BytesView> distinct_labels(const Name& name);

// An SOA RNAME as a mail address. Its first label, dots and all, is the local part.
std::string mailbox_text(const Name& rname);
// RFC 5322, section 3.4.1, with a fully qualified host name as the domain.
bool is_valid_mailbox(const Name& rname);

// What one test case says about the host names that it judges.
struct HostTags {
    std::vector<const Tag*> all(std::vector<const Tag*> others = {}) const;

    Tag characters;
    Tag reserved_hyphens;
    Tag numeric_tld;
    Tag fine;
};

constexpr Tag host_characters_tag(std::string_view name, Level level, std::string_view message) {
    return {
        .name = name,
        .level = level,
        .message = message,
        .identity = "domain",
        .why = "Software that checks host names refuses to load or to use such a name.",
        .remedy = "Rename the host, using only letters, digits and hyphens.",
        .reference = "RFC 1123, section 2.1",
    };
}

constexpr Tag reserved_hyphens_tag(std::string_view name, std::string_view message) {
    return {
        .name = name,
        .level = Level::warning,
        .message = message,
        .identity = "domain label",
        .why =
            "Such labels are reserved for encodings like xn--, and software for international names may reject them.",
        .remedy = "Choose a name without hyphens in both the third and the fourth position of a label.",
        .reference = "RFC 5890, section 2.3.1",
    };
}

constexpr Tag numeric_tld_tag(std::string_view name, Level level, std::string_view message) {
    return {
        .name = name,
        .level = level,
        .message = message,
        .identity = "domain",
        .why = "No top-level domain is a number. Most often an IP address was written where a name belongs.",
        .remedy = "Write a host name there, and give that name an address record.",
        .reference = "RFC 3696, section 2",
    };
}

void judge_host_name(Check& check, const HostTags& tags, const Query& query, const Name& host);

}  // namespace zonewarden::syntax
