#include "daemon/zones/catalog.hpp"

#include <fmt/core.h>

#include <system_error>

#include "daemon/config/input_limits.hpp"
#include "engine/base/text.hpp"
#include "engine/base/text_file.hpp"

namespace zonewarden {
namespace {

// As many of the smallest records as fit in a message.
constexpr std::size_t max_transfer_records = 6000;

struct TransferFailure {
    std::string cause;
};

std::string seconds_text(Duration duration) {
    return fmt::format("{:g} s", std::chrono::duration<double>(duration).count());
}

// Collects what RFC 9432, section 4, gives a meaning to.
class CatalogContent {
public:
    CatalogContent(const Name& catalog, std::size_t max_members)
        : catalog_(catalog), zones_(catalog.child("zones")), version_(catalog.child("version")), limit_(max_members) {}

    void add(const Record& record) {
        if (complete_) throw TransferFailure{"records follow the closing SOA record"};
        const auto soa = record.owner == catalog_ ? record.as<Soa>() : std::nullopt;
        if (!serial_) {
            if (!soa) throw TransferFailure{"the transfer does not start with the zone's SOA record"};
            serial_ = soa->serial;
        } else if (soa) {
            if (soa->serial != serial_) throw TransferFailure{"the serial changed during the transfer"};
            complete_ = true;
        } else if (record.type == RrType::ptr && record.owner.parent() == zones_) {
            add_member(record);
        } else if (const auto text = record.as<Txt>(); text && record.owner == version_) {
            if (text->joined != "2") throw TransferFailure{"its version is " + in_quotes(text->joined) + ", not \"2\""};
            has_version_ = true;
        }
    }

    bool complete() const { return complete_; }

    // A broken catalog is not used at all (section 5.1).
    CatalogFetch finish() {
        if (!has_version_) throw TransferFailure{"it has no version record, so it is not a catalog zone"};
        sort_unique(members_);
        CatalogFetch fetched{.serial = serial_.value_or(0)};
        for (std::size_t i = 0; i < members_.size(); ++i) {
            if (i > 0 && members_[i].first == members_[i - 1].first) {
                throw TransferFailure{"the member " + in_quotes(members_[i].first) + " has several PTR records"};
            }
            fetched.members.push_back(std::move(members_[i].second));
        }
        std::sort(fetched.members.begin(), fetched.members.end());
        const auto twice = std::adjacent_find(fetched.members.begin(), fetched.members.end());
        if (twice != fetched.members.end()) throw TransferFailure{"it lists " + twice->text() + " twice"};
        return fetched;
    }

private:
    void add_member(const Record& record) {
        auto member = record.as<Ptr>();
        if (!member) throw TransferFailure{"the PTR record of " + record.owner.text() + " is malformed"};
        if (members_.size() == limit_) throw TransferFailure{fmt::format("it is over the limit of {} zones", limit_)};
        members_.emplace_back(record.owner.labels().front(), std::move(member->target));
    }

    Name catalog_;
    std::optional<Name> zones_;
    std::optional<Name> version_;
    std::size_t limit_;
    std::optional<std::uint32_t> serial_;
    bool has_version_ = false;
    bool complete_ = false;
    std::vector<std::pair<Bytes, Name>> members_;  // by their unique label
};

class CatalogTransfer : public ChannelListener {
public:
    CatalogTransfer(Clock& clock, const CatalogSource& source, const CatalogLimits& limits)
        : clock_(clock), source_(source), limits_(limits), content_(source.name, limits.members) {
        if (source.key) tsig_.emplace(*source.key);
    }

    Task<CatalogFetch> run(Transport& transport) {
        Bytes query = Query(source_.name, RrType::axfr).encode();
        if (tsig_) query = tsig_->sign(std::move(query), clock_.wall_time());
        idle_.start(limits_.idle_time);
        overdue_.start(limits_.total_time);
        const auto channel = transport.open(source_.primary, Protocol::tcp, std::move(query), *this);
        channel->send();
        co_await Ending{{}, caller_};
        co_return std::move(result_);
    }

    void on_message(BytesView wire, const IpAddress& /*source*/) override {
        if (ended_) return;
        try {
            read(wire);
            idle_.start(limits_.idle_time);
            if (content_.complete()) end(content_.finish());
        } catch (const TransferFailure& failure) {
            fail(failure.cause);
        }
    }

    void on_unreachable() override {
        fail(received_ == 0 ? "the connection was refused or closed"
                            : "the connection closed before the transfer ended");
    }

    void on_local_error(int error) override { fail("this host failed: " + std::generic_category().message(error)); }

private:
    struct Ending : std::suspend_always {
        void await_suspend(std::coroutine_handle<> handle) const { caller = handle; }
        std::coroutine_handle<>& caller;
    };

    void read(BytesView wire) {
        received_ += wire.size();
        if (received_ > limits_.bytes) {
            throw TransferFailure{fmt::format("it is over the limit of {} MB", limits_.bytes / mebibyte)};
        }
        const auto message = Message::parse(wire, max_transfer_records);
        if (!message || !message->qr || message->tc) throw TransferFailure{"the server sent a malformed message"};
        if (message->question && *message->question != Question{source_.name, RrType::axfr}) {
            throw TransferFailure{"the server answered another question"};
        }
        const std::string tsig_fault = tsig_ ? tsig_->check(wire, clock_.wall_time()) : "";
        if (message->rcode != Rcode::noerror) {
            const bool explained = !tsig_fault.empty() && message->additional.has(RrType::tsig);
            throw TransferFailure{
                fmt::format("the server answered {}; {}", to_text(message->rcode),
                            explained ? tsig_fault : "does it have the zone and allow the transfer?")};
        }
        if (!tsig_fault.empty()) throw TransferFailure{tsig_fault};
        for (const Record& record : message->answer) content_.add(record);
        if (content_.complete() && tsig_ && !tsig_->all_signed())
            throw TransferFailure{"the last message is not signed"};
    }

    void fail(const std::string& cause) {
        end({.error = terminal_safe(fmt::format("cannot transfer the catalog {} from {} port {}: {}",
                                                source_.name.text(), source_.primary.text(), source_.port, cause))});
    }

    // The caller goes on from the loop, since it destroys the channel.
    void end(CatalogFetch result) {
        if (std::exchange(ended_, true)) return;
        result_ = std::move(result);
        resume_.start_soon();
    }

    Clock& clock_;
    const CatalogSource& source_;
    CatalogLimits limits_;
    CatalogContent content_;
    std::optional<TsigExchange> tsig_;
    std::size_t received_ = 0;
    bool ended_ = false;
    CatalogFetch result_;
    std::coroutine_handle<> caller_;
    Timer idle_{clock_, [this] { fail("no whole message came for " + seconds_text(limits_.idle_time)); }};
    Timer overdue_{clock_, [this] { fail("it did not end within " + seconds_text(limits_.total_time)); }};
    Timer resume_{clock_, [this] { caller_.resume(); }};
};

}  // namespace

Task<CatalogFetch> fetch_catalog(Clock& clock, Transport& transport, CatalogSource source, CatalogLimits limits) {
    CatalogTransfer transfer(clock, source, limits);
    co_return co_await transfer.run(transport);
}

Task<CatalogFetch> fetch_catalog(UvClock& clock, SocketOptions sockets, CatalogSource source) {
    sockets.port = source.port;
    UvTransport transport(clock, sockets);
    co_return co_await fetch_catalog(clock, transport, std::move(source));
}

}  // namespace zonewarden
