#include "engine/testcases/zone/spf.hpp"

#include <charconv>

#include "engine/dns/rdata.hpp"
#include "engine/testcases/zone/ascii.hpp"

namespace zonewarden::spf {
namespace {

constexpr std::string_view version = "v=spf1";
constexpr auto npos = std::string_view::npos;
constexpr unsigned ipv4_bits = 32;
constexpr unsigned ipv6_bits = 128;

// A decimal number without leading zeros.
bool is_number_up_to(std::string_view text, unsigned highest) {
    if (text.empty() || (text.size() > 1 && text.front() == '0')) return false;
    unsigned number = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    return error == std::errc() && end == text.data() + text.size() && number <= highest;
}

// The text between "%{" and "}": a letter, a number of parts, "r" and delimiters.
bool is_macro(std::string_view text, std::string_view letters) {
    if (text.empty() || letters.find(text.front()) == npos) return false;
    text.remove_prefix(1);
    const std::string_view parts = text.substr(0, text.find_first_not_of("0123456789"));
    if (!parts.empty() && parts.find_first_not_of('0') == npos) return false;  // section 7.3: never zero
    text.remove_prefix(parts.size());
    if (text.starts_with('r')) text.remove_prefix(1);
    return text.find_first_not_of(".-+,/_=") == npos;
}

// The literal text after the last macro of a macro-string. Nothing if it is not a macro-string.
std::optional<std::string_view> after_macros(std::string_view text, std::string_view letters) {
    if (!std::ranges::all_of(text, ascii::is_visible)) return std::nullopt;
    for (auto start = text.find('%'); start != npos; start = text.find('%')) {
        text.remove_prefix(start + 1);
        if (text.starts_with('{')) {
            const auto end = text.find('}');
            if (end == npos || !is_macro(text.substr(1, end - 1), letters)) return std::nullopt;
            text.remove_prefix(end + 1);
        } else if (text.starts_with('%') || text.starts_with('_') || text.starts_with('-')) {
            text.remove_prefix(1);
        } else {
            return std::nullopt;
        }
    }
    return text;
}

bool is_domain_spec(std::string_view text) {
    // Section 7.2 keeps the macros c, r and t for the text of explanations.
    auto end = after_macros(text, "slodiphv");
    if (!end || text.empty()) return false;
    if (end->empty()) return true;
    if (end->ends_with('.')) end->remove_suffix(1);
    const auto dot = end->rfind('.');
    if (dot == npos) return false;
    const std::string_view top_label = end->substr(dot + 1);
    return ascii::is_label(top_label) && !std::ranges::all_of(top_label, is_digit);
}

bool is_target(std::string_view rest) { return rest.starts_with(':') && is_domain_spec(rest.substr(1)); }

// Removes a valid prefix length from the end. An invalid one stays, and then fails as part of a name or address.
std::string_view without_length(std::string_view text, std::string_view mark, unsigned bits) {
    const auto start = text.rfind(mark);
    return start != npos && is_number_up_to(text.substr(start + mark.size()), bits) ? text.substr(0, start) : text;
}

bool is_ipv4(std::string_view text) {
    const auto octets = split(text, '.');
    const auto is_octet = [](std::string_view octet) { return is_number_up_to(octet, 255); };
    return octets.size() == 4 && std::all_of(octets.begin(), octets.end(), is_octet);
}

bool is_ipv6(std::string_view text) {
    if (text.find_first_not_of("0123456789abcdef:.") != npos) return false;
    const auto address = IpAddress::parse(text);
    return address && address->family() == Family::ipv6;
}

bool is_mechanism(std::string_view name, std::string_view rest) {
    if (name == "all") return rest.empty();
    if (name == "include" || name == "exists") return is_target(rest);
    if (name == "ptr") return rest.empty() || is_target(rest);
    if (name == "a" || name == "mx") {
        rest = without_length(without_length(rest, "//", ipv6_bits), "/", ipv4_bits);
        return rest.empty() || is_target(rest);
    }
    if (!rest.starts_with(':')) return false;
    rest.remove_prefix(1);
    if (name == "ip4") return is_ipv4(without_length(rest, "/", ipv4_bits));
    return name == "ip6" && is_ipv6(without_length(rest, "/", ipv6_bits));
}

bool is_known_modifier(std::string_view name) { return name == "redirect" || name == "exp"; }

bool is_modifier(std::string_view name, std::string_view value) {
    if (is_known_modifier(name)) return is_domain_spec(value);
    const auto is_name_character = [](char c) {
        return ascii::is_letter_or_digit(c) || c == '-' || c == '_' || c == '.';
    };
    return !name.empty() && is_letter(name.front()) && std::ranges::all_of(name, is_name_character) &&
           after_macros(value, "slodiphcrtv").has_value();
}

bool is_valid(const Term& term) {
    if (!term.rest.starts_with('=')) return is_mechanism(term.name, term.rest);
    const bool qualified = term.text.size() != term.name.size() + term.rest.size();
    return !qualified && is_modifier(term.name, std::string_view(term.rest).substr(1));
}

}  // namespace

bool is_policy(std::string_view text) { return to_lower(text.substr(0, text.find(' '))) == version; }

std::vector<std::string> policies_in(const Records& txt_rrset) {
    std::vector<std::string> policies;
    for (const Txt& txt : txt_rrset.get<Txt>()) {
        if (is_policy(txt.joined)) policies.push_back(to_lower(txt.joined));
    }
    std::sort(policies.begin(), policies.end());
    return policies;
}

std::vector<Term> terms_of(std::string_view policy) {
    std::vector<Term> terms;
    if (!is_policy(policy)) return terms;
    const std::string lower = to_lower(policy.substr(version.size()));
    for (const std::string_view text : split(lower, ' ')) {
        if (text.empty()) continue;
        const std::string_view bare = text.substr(text.find_first_of("+-~?") == 0 ? 1 : 0);
        const std::string_view name = bare.substr(0, bare.find_first_of(":/="));
        terms.push_back({std::string(text), std::string(name), std::string(bare.substr(name.size()))});
    }
    return terms;
}

std::optional<std::string> first_invalid_term(std::string_view policy) {
    if (!is_policy(policy)) return std::string(policy.substr(0, policy.find(' ')));
    std::vector<std::string> modifiers;
    for (const Term& term : terms_of(policy)) {
        if (!is_valid(term)) return term.text;
        if (!is_known_modifier(term.name)) continue;
        // Section 6: a second redirect or exp is a permanent error.
        if (std::find(modifiers.begin(), modifiers.end(), term.name) != modifiers.end()) return term.text;
        modifiers.push_back(term.name);
    }
    return std::nullopt;
}

}  // namespace zonewarden::spf
