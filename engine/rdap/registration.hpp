#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/base/time.hpp"
#include "engine/dns/name.hpp"

// What is kept of a domain's registration. It holds no contact details.
namespace zonewarden::rdap {

// A set of the status values of RFC 9083, section 10.2.2, and RFC 8056.
using Statuses = std::uint16_t;

namespace status {

inline constexpr Statuses client_hold = 1U << 0U;
inline constexpr Statuses server_hold = 1U << 1U;
inline constexpr Statuses redemption_period = 1U << 2U;
inline constexpr Statuses pending_delete = 1U << 3U;
inline constexpr Statuses pending_transfer = 1U << 4U;
inline constexpr Statuses auto_renew_period = 1U << 5U;
inline constexpr Statuses client_transfer_prohibited = 1U << 6U;
inline constexpr Statuses server_transfer_prohibited = 1U << 7U;
inline constexpr Statuses transfer_prohibited = 1U << 8U;
inline constexpr Statuses locked = 1U << 9U;
inline constexpr Statuses client_update_prohibited = 1U << 10U;
inline constexpr Statuses server_update_prohibited = 1U << 11U;
inline constexpr Statuses update_prohibited = 1U << 12U;
inline constexpr Statuses client_delete_prohibited = 1U << 13U;
inline constexpr Statuses server_delete_prohibited = 1U << 14U;
inline constexpr Statuses delete_prohibited = 1U << 15U;

inline constexpr Statuses holds = client_hold | server_hold;
// Under these, a registry does not publish the delegation.
inline constexpr Statuses out_of_dns = holds | redemption_period | pending_delete;
inline constexpr Statuses transfer_locks =
    client_transfer_prohibited | server_transfer_prohibited | transfer_prohibited | locked;
inline constexpr Statuses locks = transfer_locks | client_update_prohibited | server_update_prohibited |
                                  update_prohibited | client_delete_prohibited | server_delete_prohibited |
                                  delete_prohibited;

}  // namespace status

// "client hold" or EPP's "clientHold", in any letter case. Empty for a value that is not listed above.
Statuses parse_status(std::string_view text);
// In RDAP's spelling.
std::vector<std::string> status_names(Statuses statuses);

struct Registrar {
    bool known() const { return iana_id != 0 || !name.empty(); }
    // "Example Registrar (IANA ID 9999)"
    std::string text() const;
    bool operator==(const Registrar&) const = default;

    std::string name;
    std::uint32_t iana_id = 0;
};

// The latest differences between two answers of the registry. A time of WallTime() means that there was none.
struct Changes {
    bool operator==(const Changes&) const = default;

    Registrar registrar_before;
    WallTime registrar_changed;
    Statuses locks_before = 0;
    WallTime lock_removed;
};

enum class State : std::uint8_t {
    pending,      // not looked up yet
    unavailable,  // every look-up so far has failed
    no_service,   // no RDAP server is known for the domain
    not_found,    // the registry has never known the domain
    registered,
};

// "no_service"
std::string_view to_text(State state);

struct Expiry {
    WallTime time;
    std::string_view source;  // "registry", "registrar" or "configuration"
};

struct Registration {
    // The earlier of the registry's and the registrar's date or, without either, the configured one.
    std::optional<Expiry> expiry() const;
    bool has(Statuses any) const { return (statuses.value_or(0) & any) != 0; }
    // The registry answered the last look-up with 404.
    bool is_missing() const { return state == State::not_found || vanished; }

    State state = State::pending;
    bool vanished = false;             // the registry no longer finds the domain, and the rest is its last answer
    std::optional<Statuses> statuses;  // empty if the registry publishes none
    WallTime fetched;                  // of the registry's answer
    WallTime registrar_fetched;        // of the answer that gave `registrar_expiry`
    std::optional<WallTime> registry_expiry;
    std::optional<WallTime> registrar_expiry;
    std::optional<WallTime> configured_expiry;  // a zone's own `expires`
    Registrar registrar;
    std::shared_ptr<const Changes> changes;  // null if there are none
};

using SharedRegistration = std::shared_ptr<const Registration>;

// `registration` with a zone's own date, if it has one. Null counts as State::no_service then.
SharedRegistration with_configured_expiry(SharedRegistration registration, std::optional<WallTime> expires);

// The name one label below the ICANN section of the Public Suffix List. Nothing for the root, a top-level domain,
// another public suffix, a reverse zone, or a name that is not made of letters, digits and hyphens.
std::optional<Name> registrable_domain(const Name& zone);

}  // namespace zonewarden::rdap
