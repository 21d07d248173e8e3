#include "engine/rdap/serialization.hpp"

#include "engine/rdap/json.hpp"

namespace zonewarden::rdap {
namespace {

using json::Json;

constexpr std::uint64_t max_stored_time = 253'402'300'799;  // the end of the year 9999

void put_time(Json& object, const char* key, std::optional<WallTime> time) {
    if (time && *time > WallTime()) object[key] = time->time_since_epoch().count();
}

void put_registrar(Json& object, const char* key, const Registrar& registrar) {
    if (registrar.known()) object[key] = {{"name", registrar.name}, {"iana_id", registrar.iana_id}};
}

std::optional<std::uint64_t> stored_number(const Json& object, const char* key, std::uint64_t most) {
    const Json& value = json::member(object, key);
    if (!value.is_number_unsigned()) return std::nullopt;
    return std::min(value.get<std::uint64_t>(), most);
}

std::optional<WallTime> stored_time(const Json& object, const char* key) {
    const auto seconds = stored_number(object, key, max_stored_time);
    return seconds ? std::optional(WallTime(std::chrono::seconds(*seconds))) : std::nullopt;
}

Registrar stored_registrar(const Json& object) {
    return {std::string(json::text(json::member(object, "name"))),
            static_cast<std::uint32_t>(stored_number(object, "iana_id", UINT32_MAX).value_or(0))};
}

Statuses stored_statuses(const Json& list) {
    Statuses statuses = 0;
    for (const Json& name : json::items(list)) statuses |= parse_status(json::text(name));
    return statuses;
}

std::optional<State> stored_state(const Json& name) {
    using enum State;
    for (const State state : {pending, unavailable, no_service, not_found, registered}) {
        if (to_text(state) == json::text(name)) return state;
    }
    return std::nullopt;
}

}  // namespace

std::string serialize(const Registration& registration) {
    Json object{{"state", to_text(registration.state)}};
    if (registration.vanished) object["vanished"] = true;
    if (registration.statuses) object["status"] = status_names(*registration.statuses);
    put_time(object, "fetched", registration.fetched);
    put_time(object, "registrar_fetched", registration.registrar_fetched);
    put_time(object, "registry_expiry", registration.registry_expiry);
    put_time(object, "registrar_expiry", registration.registrar_expiry);
    put_time(object, "configured_expiry", registration.configured_expiry);
    put_registrar(object, "registrar", registration.registrar);
    if (const auto& changes = registration.changes) {
        Json& stored = object["changes"];
        stored["locks_before"] = status_names(changes->locks_before);
        put_time(stored, "lock_removed", changes->lock_removed);
        put_registrar(stored, "registrar_before", changes->registrar_before);
        put_time(stored, "registrar_changed", changes->registrar_changed);
    }
    return object.dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::optional<Registration> deserialize(std::string_view text) {
    const Json object = json::parse(text);
    const std::optional<State> state = stored_state(json::member(object, "state"));
    if (!state) return std::nullopt;
    Registration registration{.state = *state,
                              .vanished = object.contains("vanished"),
                              .fetched = stored_time(object, "fetched").value_or(WallTime()),
                              .registrar_fetched = stored_time(object, "registrar_fetched").value_or(WallTime()),
                              .registry_expiry = stored_time(object, "registry_expiry"),
                              .registrar_expiry = stored_time(object, "registrar_expiry"),
                              .configured_expiry = stored_time(object, "configured_expiry"),
                              .registrar = stored_registrar(json::member(object, "registrar"))};
    if (object.contains("status")) registration.statuses = stored_statuses(json::member(object, "status"));
    if (const Json& stored = json::member(object, "changes"); stored.is_object()) {
        registration.changes = std::make_shared<const Changes>(
            Changes{.registrar_before = stored_registrar(json::member(stored, "registrar_before")),
                    .registrar_changed = stored_time(stored, "registrar_changed").value_or(WallTime()),
                    .locks_before = stored_statuses(json::member(stored, "locks_before")),
                    .lock_removed = stored_time(stored, "lock_removed").value_or(WallTime())});
    }
    return registration;
}

}  // namespace zonewarden::rdap
