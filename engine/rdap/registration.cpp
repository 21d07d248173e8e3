#include "engine/rdap/registration.hpp"

#include <fmt/core.h>
#include <libpsl.h>

#include <algorithm>
#include <array>

#include "engine/base/text.hpp"

namespace zonewarden::rdap {
namespace {

constexpr auto status_spellings = std::to_array<std::pair<Statuses, std::string_view>>({
    {status::auto_renew_period, "auto renew period"},
    {status::client_delete_prohibited, "client delete prohibited"},
    {status::client_hold, "client hold"},
    {status::client_transfer_prohibited, "client transfer prohibited"},
    {status::client_update_prohibited, "client update prohibited"},
    {status::delete_prohibited, "delete prohibited"},
    {status::locked, "locked"},
    {status::pending_delete, "pending delete"},
    {status::pending_transfer, "pending transfer"},
    {status::redemption_period, "redemption period"},
    {status::server_delete_prohibited, "server delete prohibited"},
    {status::server_hold, "server hold"},
    {status::server_transfer_prohibited, "server transfer prohibited"},
    {status::server_update_prohibited, "server update prohibited"},
    {status::transfer_prohibited, "transfer prohibited"},
    {status::update_prohibited, "update prohibited"},
});

std::string letters_of(std::string_view text) {
    std::string letters = to_lower(text);
    std::erase_if(letters, [](char each) { return !is_letter(each); });
    return letters;
}

bool is_ldh_label(BytesView label) {
    return std::all_of(label.begin(), label.end(),
                       [](char each) { return is_letter(each) || is_digit(each) || each == '-'; });
}

}  // namespace

Statuses parse_status(std::string_view text) {
    static const auto by_letters = [] {
        std::vector<std::pair<Statuses, std::string>> entries;
        entries.reserve(status_spellings.size());
        for (const auto& [value, name] : status_spellings) entries.emplace_back(value, letters_of(name));
        return entries;
    }();
    // Some servers copy WHOIS, where a URL follows the value.
    const std::string letters = letters_of(text.substr(0, text.find("http")));
    for (const auto& [value, name] : by_letters) {
        if (name == letters) return value;
    }
    return 0;
}

std::vector<std::string> status_names(Statuses statuses) {
    std::vector<std::string> names;
    for (const auto& [value, name] : status_spellings) {
        if ((statuses & value) != 0) names.emplace_back(name);
    }
    return names;
}

std::string Registrar::text() const {
    if (iana_id == 0) return name;
    return name.empty() ? fmt::format("IANA ID {}", iana_id) : fmt::format("{} (IANA ID {})", name, iana_id);
}

std::string_view to_text(State state) {
    switch (state) {
        case State::pending: return "pending";
        case State::unavailable: return "unavailable";
        case State::no_service: return "no_service";
        case State::not_found: return "not_found";
        default: return "registered";
    }
}

std::optional<Expiry> Registration::expiry() const {
    if (registrar_expiry && (!registry_expiry || *registrar_expiry < *registry_expiry)) {
        return Expiry{*registrar_expiry, "registrar"};
    }
    if (registry_expiry) return Expiry{*registry_expiry, "registry"};
    if (configured_expiry && state != State::pending) return Expiry{*configured_expiry, "configuration"};
    return std::nullopt;
}

SharedRegistration with_configured_expiry(SharedRegistration registration, std::optional<WallTime> expires) {
    if (!expires) return registration;
    Registration own = registration ? *registration : Registration{.state = State::no_service};
    own.configured_expiry = expires;
    return std::make_shared<const Registration>(std::move(own));
}

std::optional<Name> registrable_domain(const Name& zone) {
    static const Name arpa("arpa");
    if (zone.is_within(arpa)) return std::nullopt;
    std::size_t suffix_labels = 1;
    for (std::size_t count = 2; count <= zone.label_count() && psl_builtin() != nullptr; ++count) {
        if (psl_is_public_suffix2(psl_builtin(), zone.suffix(count).text().c_str(), PSL_TYPE_ICANN) != 0) {
            suffix_labels = count;
        }
    }
    if (suffix_labels >= zone.label_count()) return std::nullopt;
    Name domain = zone.suffix(suffix_labels + 1);
    if (!std::ranges::all_of(domain.labels(), is_ldh_label)) return std::nullopt;
    return domain;
}

}  // namespace zonewarden::rdap
