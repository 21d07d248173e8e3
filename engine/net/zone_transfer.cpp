#include "engine/net/zone_transfer.hpp"

#include <fmt/core.h>

#include <system_error>

#include "engine/base/once.hpp"
#include "engine/dns/message.hpp"
#include "engine/dns/rdata.hpp"

namespace zonewarden {
namespace {

// As many of the smallest records as fit in a message.
constexpr std::size_t max_transfer_message_records = 6000;

class ZoneTransfer : public ChannelListener {
public:
    ZoneTransfer(Clock& clock, TransferRequest request, std::function<void(Record)> on_record)
        : clock_(clock), request_(std::move(request)), on_record_(std::move(on_record)) {
        if (request_.key) tsig_.emplace(*request_.key);
    }

    Task<std::uint32_t> run(Transport& transport) {
        Bytes query = Query(request_.zone, RrType::axfr).encode();
        if (tsig_) query = tsig_->sign(std::move(query), clock_.wall_time());
        idle_.start(request_.limits.idle_time);
        deadline_.start(request_.limits.total_time);
        const auto channel = transport.open(request_.server, Protocol::tcp, std::move(query), *this);
        channel->send();
        co_await caller_.wait();
        if (failure_) std::rethrow_exception(failure_);
        co_return serial_.value_or(0);
    }

    void on_message(BytesView wire, const IpAddress& /*source*/) override {
        if (ended_) return;
        try {
            read(wire);
            idle_.start(request_.limits.idle_time);
            if (complete_) end(nullptr);
        } catch (...) {
            end(std::current_exception());
        }
    }

    void on_unreachable() override {
        fail(received_ == 0 ? "the connection was refused or closed"
                            : "the connection closed before the transfer ended");
    }

    void on_local_error(int error) override { fail("this host failed: " + std::generic_category().message(error)); }

private:
    void read(BytesView wire) {
        received_ += wire.size();
        if (received_ > request_.limits.bytes) {
            throw TransferError(fmt::format("it is over the limit of {} MB", request_.limits.bytes >> 20U));
        }
        auto message = Message::parse(wire, max_transfer_message_records);
        if (!message || !message->qr || message->tc) throw TransferError("the server sent a malformed message");
        if (message->question && *message->question != Question{request_.zone, RrType::axfr}) {
            throw TransferError("the server answered another question");
        }
        const std::string tsig_error = tsig_ ? tsig_->check(wire, clock_.wall_time()) : "";
        if (message->rcode != Rcode::noerror) {
            const bool explained = !tsig_error.empty() && message->additional.has(RrType::tsig);
            throw TransferError(fmt::format("the server answered {}; {}", to_text(message->rcode),
                                            explained ? tsig_error : "does it have the zone and allow the transfer?"));
        }
        if (!tsig_error.empty()) throw TransferError(tsig_error);
        for (Record& record : message->answer) deliver(std::move(record));
        if (complete_ && tsig_ && !tsig_->all_signed()) throw TransferError("the last message is not signed");
    }

    void deliver(Record record) {
        if (complete_) throw TransferError("records follow the closing SOA record");
        const auto soa = record.owner == request_.zone ? record.as<Soa>() : std::nullopt;
        if (!serial_ && !soa) throw TransferError("the transfer does not start with the zone's SOA record");
        if (serial_ && soa && soa->serial != serial_) throw TransferError("the serial changed during the transfer");
        complete_ = serial_ && soa;
        if (soa) serial_ = soa->serial;
        if (!complete_) on_record_(std::move(record));
    }

    void fail(const std::string& cause) { end(std::make_exception_ptr(TransferError(cause))); }
    void time_out(std::string_view cause, Duration limit) {
        fail(fmt::format("{} {:g} s", cause, std::chrono::duration<double>(limit).count()));
    }

    // The caller resumes from a timer, because it destroys the channel, which a listener's callback must not do.
    void end(std::exception_ptr failure) {
        if (std::exchange(ended_, true)) return;
        failure_ = std::move(failure);
        resume_.start_soon();
    }

    Clock& clock_;
    TransferRequest request_;
    std::function<void(Record)> on_record_;
    std::optional<TsigExchange> tsig_;
    std::optional<std::uint32_t> serial_;
    std::size_t received_ = 0;
    bool complete_ = false;  // the closing SOA record has come
    bool ended_ = false;
    std::exception_ptr failure_;
    WaitList caller_;
    Timer idle_{clock_, [this] { time_out("no whole message came for", request_.limits.idle_time); }};
    Timer deadline_{clock_, [this] { time_out("it did not end within", request_.limits.total_time); }};
    Timer resume_{clock_, [this] { caller_.wake_all(); }};
};

}  // namespace

Task<std::uint32_t> transfer_zone(Clock& clock, Transport& transport, TransferRequest request,
                                  std::function<void(Record)> on_record) {
    ZoneTransfer transfer(clock, std::move(request), std::move(on_record));
    co_return co_await transfer.run(transport);
}

}  // namespace zonewarden
