#pragma once

#include "engine/check/check.hpp"
#include "engine/check/explanation.hpp"

// The rules for host names and mailboxes.
namespace zonewarden::syntax {

// Letters, digits and hyphens.
bool has_host_characters(BytesView label);
// Letters, digits, hyphens and underscores.
bool has_service_characters(BytesView label);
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

inline constexpr Explanation on_host_characters{
    "Software that checks host names refuses to load or to use such a name.",
    "Rename the host, using only letters, digits and hyphens.", "RFC 1123, section 2.1"};
inline constexpr Explanation on_reserved_hyphens{
    "Such labels are reserved for encodings like xn--, and software for international names may reject them.",
    "Choose a name without hyphens in both the third and the fourth position of a label.", "RFC 5890, section 2.3.1"};
inline constexpr Explanation on_numeric_tld{
    "No top-level domain is a number. Most often an IP address was written where a name belongs.",
    "Write a host name there, and give that name an address record.", "RFC 3696, section 2"};

void judge_host_name(Check& check, const HostTags& tags, const Query& query, const Name& host);

}  // namespace zonewarden::syntax
