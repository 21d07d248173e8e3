#include "daemon/zones/catalog.hpp"

#include <fmt/core.h>

#include "engine/base/text.hpp"

namespace zonewarden {
namespace {

// Collects the version and the members of a catalog zone (RFC 9432, section 4).
class CatalogContent {
public:
    CatalogContent(const Name& catalog, std::size_t max_members)
        : catalog_(catalog), zones_(catalog.child("zones")), version_(catalog.child("version")), limit_(max_members) {}

    void add(const Record& record) {
        if (record.type == RrType::ptr && record.owner.parent() == zones_) {
            add_member(record);
        } else if (const auto text = record.as<Txt>(); text && record.owner == version_) {
            if (text->joined != "2") throw TransferError("its version is " + in_quotes(text->joined) + ", not \"2\"");
            has_version_ = true;
        }
    }

    // A broken catalog is not used at all (section 5.1).
    CatalogFetch finish(std::uint32_t serial) {
        if (!has_version_) throw TransferError("it has no version record, so it is not a catalog zone");
        sort_unique(members_);
        CatalogFetch fetched{.serial = serial};
        for (std::size_t i = 0; i < members_.size(); ++i) {
            if (i > 0 && members_[i].first == members_[i - 1].first) {
                throw TransferError("the member " + in_quotes(members_[i].first) + " has several PTR records");
            }
            fetched.members.push_back(std::move(members_[i].second));
        }
        std::sort(fetched.members.begin(), fetched.members.end());
        const auto twice = std::adjacent_find(fetched.members.begin(), fetched.members.end());
        if (twice != fetched.members.end()) throw TransferError("it lists " + twice->text() + " twice");
        return fetched;
    }

private:
    void add_member(const Record& record) {
        auto member = record.as<Ptr>();
        if (!member) throw TransferError("the PTR record of " + record.owner.text() + " is malformed");
        if (members_.size() == limit_) throw TransferError(fmt::format("it is over the limit of {} zones", limit_));
        members_.emplace_back(record.owner.labels().front(), std::move(member->target));
    }

    Name catalog_;
    std::optional<Name> zones_;
    std::optional<Name> version_;
    std::size_t limit_;
    bool has_version_ = false;
    std::vector<std::pair<Bytes, Name>> members_;  // by their unique label
};

}  // namespace

Task<CatalogFetch> fetch_catalog(Clock& clock, Transport& transport, CatalogSource source, CatalogLimits limits) {
    CatalogContent content(source.name, limits.members);
    try {
        const std::uint32_t serial =
            co_await transfer_zone(clock, transport, {source.name, source.primary, source.key, limits.transfer},
                                   [&content](const Record& record) { content.add(record); });
        co_return content.finish(serial);
    } catch (const TransferError& error) {
        co_return CatalogFetch{
            .error = terminal_safe(fmt::format("cannot transfer the catalog {} from {} port {}: {}", source.name.text(),
                                               source.primary.text(), source.port, error.what()))};
    }
}

Task<CatalogFetch> fetch_catalog(UvClock& clock, SocketOptions sockets, CatalogSource source) {
    sockets.port = source.port;
    UvTransport transport(clock, sockets);
    co_return co_await fetch_catalog(clock, transport, std::move(source));
}

}  // namespace zonewarden
