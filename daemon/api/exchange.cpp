#include "daemon/api/exchange.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/base/text.hpp"

namespace zonewarden::http {
namespace {

std::string_view field_of(const Fields& fields, const std::string& name) {
    const auto found = fields.find(name);
    return found == fields.end() ? std::string_view() : found->second;
}

}  // namespace

bool Request::is(std::initializer_list<std::string_view> pattern) const {
    return std::equal(pattern.begin(), pattern.end(), path.begin(), path.end(),
                      [](std::string_view wanted, std::string_view given) { return wanted == "*" || wanted == given; });
}

void Request::require_method(const std::string& allowed) const {
    if (method != allowed) throw HttpError(405, "Use " + allowed + " here.", {{"Allow", allowed}});
}

std::string_view Request::header(const std::string& lower_case_name) const {
    return field_of(headers, lower_case_name);
}

std::string_view Request::parameter(const std::string& name) const { return field_of(parameters, name); }

std::string url_encode(std::string_view text) {
    std::string result;
    for (const char letter : text) {
        const bool plain =
            is_letter(letter) || is_digit(letter) || std::string_view("-._~").find(letter) != std::string_view::npos;
        result += plain ? std::string(1, letter) : fmt::format("%{:02X}", static_cast<unsigned char>(letter));
    }
    return result;
}

}  // namespace zonewarden::http
