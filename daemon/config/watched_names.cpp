#include "daemon/config/watched_names.hpp"

#include "daemon/config/values.hpp"
#include "engine/base/text.hpp"

namespace zonewarden {
namespace {

// RFC 6895, section 3.1.
bool is_data_type(RrType type) {
    const auto number = static_cast<unsigned>(type);
    return type != RrType::opt && type != RrType::rrsig && (number < 128 || number > 255);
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

}  // namespace zonewarden
