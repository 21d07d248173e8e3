#include "engine/testcases/registration/answer.hpp"

#include "engine/base/text.hpp"

namespace zonewarden::registration {

const rdap::Registration* answer_for(Check& check) {
    const rdap::Registration* answer = check.options().registration.get();
    if (answer == nullptr) {
        check.not_applicable();
    } else if (answer->state == rdap::State::pending || answer->state == rdap::State::unavailable) {
        check.skip();
        return nullptr;
    }
    return answer;
}

Name domain_of(const Check& check) { return rdap::registrable_domain(check.zone()).value_or(check.zone()); }

std::string status_summary(const Check& check) {
    const rdap::Registration* answer = check.options().registration.get();
    if (answer != nullptr && answer->is_missing()) return "not registered";
    if (answer == nullptr || !answer->statuses) return "unknown";
    if (!answer->has(rdap::status::out_of_dns)) return "no hold or deletion";
    return joined(rdap::status_names(*answer->statuses & rdap::status::out_of_dns), ", ");
}

}  // namespace zonewarden::registration
