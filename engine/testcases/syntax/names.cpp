#include "engine/testcases/syntax/names.hpp"

namespace zonewarden::syntax {
namespace {

bool is_digit(char octet) { return octet >= '0' && octet <= '9'; }

// Names are in lower case.
bool is_letter_or_digit(char octet) { return (octet >= 'a' && octet <= 'z') || is_digit(octet); }

bool is_number(BytesView label) { return std::ranges::all_of(label, is_digit); }

bool is_dot_atom(BytesView text) {
    constexpr std::string_view punctuation = "!#$%&'*+-/=?^_`{|}~.";
    const auto allowed = [punctuation](char octet) {
        return is_letter_or_digit(octet) || contains(punctuation, octet);
    };
    return std::ranges::all_of(text, allowed) && !text.starts_with('.') && !text.ends_with('.') &&
           text.find("..") == BytesView::npos;
}

bool is_quoted_string(BytesView text) {
    if (text.size() < 2 || text.front() != '"' || text.back() != '"') return false;
    bool escaped = false;
    for (const char octet : text.substr(1, text.size() - 2)) {
        if (octet < ' ' || octet > '~' || (octet == '"' && !escaped)) return false;
        escaped = octet == '\\' && !escaped;
    }
    return !escaped;
}

bool is_host_label(BytesView label) {
    return has_host_characters(label) && !label.starts_with('-') && !label.ends_with('-');
}

// No host in a zone that is named with an underscore can avoid having one.
bool only_inherits_underscores(const Name& host, const Name& zone) {
    if (!host.is_within(zone)) return false;
    const auto labels = host.labels();
    const auto zone_labels = labels.end() - static_cast<std::ptrdiff_t>(zone.label_count());
    return std::all_of(labels.begin(), zone_labels, has_host_characters) &&
           std::all_of(zone_labels, labels.end(), has_service_characters);
}

}  // namespace

bool has_host_characters(BytesView label) {
    return std::ranges::all_of(label, [](char octet) { return is_letter_or_digit(octet) || octet == '-'; });
}

bool has_service_characters(BytesView label) {
    return std::all_of(label.begin(), label.end(),
                       [](char octet) { return is_letter_or_digit(octet) || octet == '-' || octet == '_'; });
}

bool has_reserved_hyphens(BytesView label) {
    return label.size() >= 4 && label.substr(2, 2) == "--" && !label.starts_with("xn");
}

std::vector<BytesView> distinct_labels(const Name& name) {
    auto labels = name.labels();
    sort_unique(labels);
    return labels;
}

std::string mailbox_text(const Name& rname) {
    if (rname.label_count() < 2) return rname.text();
    return printable(rname.labels().front()) + "@" + rname.parent().text();
}

bool is_valid_mailbox(const Name& rname) {
    constexpr std::size_t fewest_labels = 3;
    const auto labels = rname.labels();
    return labels.size() >= fewest_labels && (is_dot_atom(labels.front()) || is_quoted_string(labels.front())) &&
           std::all_of(labels.begin() + 1, labels.end(), is_host_label) && !is_number(labels.back());
}

std::vector<const Tag*> HostTags::all(std::vector<const Tag*> others) const {
    others.insert(others.end(), {&characters, &reserved_hyphens, &numeric_tld, &fine});
    return others;
}

void judge_host_name(Check& check, const HostTags& tags, const Query& query, const Name& host) {
    const auto labels = host.labels();
    bool fine = std::ranges::all_of(labels, has_host_characters);
    if (!fine) {
        Arguments arguments{{"domain", host}};
        if (only_inherits_underscores(host, check.zone())) arguments.push_back(lowered_to(Level::warning));
        check.report(tags.characters, query, std::move(arguments));
    }
    for (const BytesView label : distinct_labels(host)) {
        if (!has_reserved_hyphens(label)) continue;
        fine = false;
        check.report(tags.reserved_hyphens, query, {{"domain", host}, {"label", label}});
    }
    if (!labels.empty() && is_number(labels.back())) {
        check.report(tags.numeric_tld, query, {{"domain", host}, {"tld", labels.back()}});
    } else if (fine) {
        check.report(tags.fine, {{"domain", host}});
    }
}

}  // namespace zonewarden::syntax
