#include "daemon/store/registrations.hpp"

#include "engine/rdap/serialization.hpp"

namespace zonewarden {

RegistrationState read_registrations(Database& database) {
    RegistrationState state;
    for (Rows row = database.query("SELECT domain, answer FROM registrations"); row.next();) {
        const std::optional<Name> domain = Name::parse(row.bytes(0));
        std::optional<rdap::Registration> answer = rdap::deserialize(row.bytes(1));
        // A row that cannot be read is replaced by the next look-up.
        if (domain && answer) state.domains[*domain] = std::make_shared<const rdap::Registration>(std::move(*answer));
    }
    for (Rows row = database.query("SELECT url, fetched, content FROM rdap_bootstrap"); row.next();) {
        state.bootstrap = BootstrapCopy{std::string(row.bytes(0)), WallTime(std::chrono::seconds(row.number(1))),
                                        std::string(row.bytes(2))};
    }
    return state;
}

void write_registrations(Database& database, const RegistrationState& change) {
    for (const auto& [domain, answer] : change.domains) {
        if (answer) {
            database.run("REPLACE INTO registrations VALUES (?, ?)", domain.text(), rdap::serialize(*answer));
        } else {
            database.run("DELETE FROM registrations WHERE domain = ?", domain.text());
        }
    }
    if (const auto& copy = change.bootstrap) {
        database.run("DELETE FROM rdap_bootstrap");
        database.run("INSERT INTO rdap_bootstrap VALUES (?, ?, ?)", copy->url,
                     std::int64_t{copy->fetched.time_since_epoch().count()}, copy->content);
    }
}

}  // namespace zonewarden
