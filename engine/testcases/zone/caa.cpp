#include "engine/testcases/zone/caa.hpp"

#include "engine/testcases/zone/ascii.hpp"

namespace zonewarden::caa {
namespace {

std::string_view without_blanks(std::string_view text) {
    const auto start = text.find_first_not_of(" \t");
    if (start == std::string_view::npos) return {};
    return text.substr(start, text.find_last_not_of(" \t") + 1 - start);
}

bool is_parameter(std::string_view text) {
    const auto equals = text.find('=');
    return equals != std::string_view::npos && ascii::is_label(without_blanks(text.substr(0, equals))) &&
           std::ranges::all_of(without_blanks(text.substr(equals + 1)), ascii::is_visible);
}

}  // namespace

std::optional<Property> Property::decode(BytesView data) {
    WireReader reader(data);
    Property property{reader.u8(), Bytes(reader.counted_string()), Bytes(reader.rest())};
    return reader.ok() ? std::optional(std::move(property)) : std::nullopt;
}

bool Property::has_valid_tag() const { return !tag.empty() && std::ranges::all_of(tag, ascii::is_letter_or_digit); }

bool Property::is_known() const {
    const std::string name = to_lower(tag);
    return names_issuer() || name == "iodef" || name == "contactemail" || name == "contactphone" || name == "issuevmc";
}

bool Property::names_issuer() const {
    const std::string name = to_lower(tag);
    return name == "issue" || name == "issuewild" || name == "issuemail";
}

std::optional<std::string_view> issuer_in(std::string_view value) {
    const auto parts = split(value, ';');
    const std::string_view issuer = without_blanks(parts.front());
    if (!issuer.empty()) {
        const auto labels = split(issuer, '.');
        if (!std::all_of(labels.begin(), labels.end(), ascii::is_label)) return std::nullopt;
    }
    // The first semicolon may end the value; any later one must be followed by a parameter.
    if (parts.size() == 2 && without_blanks(parts.back()).empty()) return issuer;
    if (!std::all_of(parts.begin() + 1, parts.end(), is_parameter)) return std::nullopt;
    return issuer;
}

bool is_iodef_url(std::string_view value) {
    const auto colon = value.find(':');
    if (colon == std::string_view::npos || !std::ranges::all_of(value, ascii::is_visible)) return false;
    const std::string scheme = to_lower(value.substr(0, colon));
    const std::string_view rest = value.substr(colon + 1);
    if (scheme == "mailto") {
        const auto at = rest.find('@');
        return at != std::string_view::npos && at > 0 && at + 1 < rest.size();
    }
    return (scheme == "http" || scheme == "https") && rest.starts_with("//") && rest.size() > 2 &&
           rest.find_first_of("/?#:", 2) != 2;
}

}  // namespace zonewarden::caa
