// The registry shows no status that takes the domain out of the DNS, or away from its holder.
#include "engine/testcases/registration/answer.hpp"

namespace zonewarden::registration02 {
namespace {

constexpr Tag client_hold{
    .name = "R02_CLIENT_HOLD",
    .level = Level::error,
    .message = "The registrar has put {domain} on hold (client hold).",
    .why = "The registry does not publish the delegation of a domain that is on hold.",
    .remedy =
        "Ask the registrar why. The usual causes are an unpaid renewal, a contact address that was not verified, and "
        "a report of abuse.",
    .reference = "RFC 5731, section 2.3",
};
constexpr Tag server_hold{
    .name = "R02_SERVER_HOLD",
    .level = Level::error,
    .message = "The registry has put {domain} on hold (server hold).",
    .why = "The registry does not publish the delegation of a domain that is on hold.",
    .remedy = "Have the registrar ask the registry why. Only the registry can lift this hold.",
    .reference = "RFC 5731, section 2.3",
};
constexpr Tag redemption_period{
    .name = "R02_REDEMPTION_PERIOD",
    .level = Level::error,
    .message = "{domain} has been deleted, and is in its redemption period.",
    .why = "The domain is out of the DNS, and its holder can get it back only until this period ends.",
    .remedy = "Ask the registrar to restore the domain at once.",
    .reference = "RFC 3915, section 3.1",
};
constexpr Tag pending_delete{
    .name = "R02_PENDING_DELETE",
    .level = Level::error,
    .message = "The registry is about to delete {domain} (pending delete).",
    .why = "The domain is out of the DNS, and anyone can register it once it is released.",
    .remedy = "Ask the registrar whether it can still be restored. If not, register it as soon as it is released.",
    .reference = "RFC 3915, section 3.1",
};
constexpr Tag not_registered{
    .name = "R02_NOT_REGISTERED",
    .level = Level::error,
    .message = "The registry does not find {domain}, and it does not exist in the DNS.",
    .why = "Whoever registers the domain gets its mail and its visitors.",
    .remedy = "Check the spelling, and register the domain if it should be yours.",
    .reference = "RFC 7480, section 5.3",
};
constexpr Tag pending_transfer{
    .name = "R02_PENDING_TRANSFER",
    .level = Level::warning,
    .message = "A transfer of {domain} to another registrar is pending.",
    .why = "Most registries complete a transfer within days unless it is rejected.",
    .remedy =
        "Nothing, if it was planned. Otherwise have the registrar reject it, and change the account's credentials.",
    .reference = "RFC 5731, section 2.3",
};
constexpr Tag no_transfer_lock{
    .name = "R02_NO_TRANSFER_LOCK",
    .level = Level::notice,
    .message = "{domain} has no transfer lock.",
    .why = "Anyone who learns the domain's authorisation code can move it to another registrar.",
    .remedy = "Turn on the transfer lock at the registrar, if the registry offers one.",
    .reference = "RFC 5731, section 2.3",
    .nature = Nature::advice,
};

constexpr auto tags_by_status = std::to_array<std::pair<rdap::Statuses, const Tag*>>({
    {rdap::status::client_hold, &client_hold},
    {rdap::status::server_hold, &server_hold},
    {rdap::status::redemption_period, &redemption_period},
    {rdap::status::pending_delete, &pending_delete},
    {rdap::status::pending_transfer, &pending_transfer},
});

Task<> run(Check& check) {
    const rdap::Registration* answer = registration::answer_for(check);
    if (answer == nullptr) co_return;
    const auto report = [&check](const Tag& tag) { check.report(tag, {{"domain", registration::domain_of(check)}}); };

    // A broken RDAP server answers 404 as well, so the DNS has to agree.
    if (answer->is_missing()) {
        const Lookup& lookup = co_await check.lookup(registration::domain_of(check), RrType::soa);
        if (lookup.status == Lookup::Status::failed) co_return check.skip();
        if (lookup.status == Lookup::Status::no_name && lookup.cnames.empty()) co_return report(not_registered);
    }
    if (!answer->statuses) co_return;
    for (const auto& [status, tag] : tags_by_status) {
        if (answer->has(status)) report(*tag);
    }
    // A domain that is being deleted cannot be locked.
    if (!answer->has(rdap::status::transfer_locks | rdap::status::redemption_period | rdap::status::pending_delete)) {
        report(no_transfer_lock);
    }
}

}  // namespace

extern const TestCase testcase{
    .id = "Registration02",
    .title = "The domain is not on hold, being deleted or being transferred",
    .run = run,
    .tags = {&client_hold, &server_hold, &redemption_period, &pending_delete, &not_registered, &pending_transfer,
             &no_transfer_lock},
    .needs_working_server = false,
    .needs_delegation = false,
};

}  // namespace zonewarden::registration02
