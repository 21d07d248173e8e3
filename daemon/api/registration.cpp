#include "daemon/api/registration.hpp"

#include <nlohmann/json.hpp>

#include "engine/rdap/registration.hpp"

namespace zonewarden::api {

Json registration_expiry_json(const ZoneView& zone) {
    const auto expiry = zone.registration ? zone.registration->expiry() : std::nullopt;
    return expiry ? Json(to_text(expiry->time)) : Json();
}

Json registration_json(const ZoneView& zone) {
    if (!zone.registration) return {};
    const rdap::Registration& answer = *zone.registration;
    const auto expiry = answer.expiry();
    return {{"domain", rdap::registrable_domain(zone.name).value_or(zone.name).text()},
            {"state", to_text(answer.vanished ? rdap::State::not_found : answer.state)},
            {"expires", registration_expiry_json(zone)},
            {"source", expiry ? Json(expiry->source) : Json()},
            {"registrar", answer.registrar.known() ? Json(answer.registrar.text()) : Json()},
            {"status", rdap::status_names(answer.statuses.value_or(0))},
            {"fetched", answer.fetched != WallTime() ? Json(to_text(answer.fetched)) : Json()}};
}

}  // namespace zonewarden::api
