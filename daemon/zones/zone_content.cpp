#include "daemon/zones/zone_content.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>

#include "engine/net/exchange.hpp"
#include "engine/net/uv_transport.hpp"
#include "engine/net/zone_transfer.hpp"
#include "engine/testcases/content/content.hpp"
#include "engine/testcases/content/content05.hpp"

namespace zonewarden {
namespace {

constexpr TransferLimits content_transfer_limits{.total_time = std::chrono::minutes(10),
                                                 .bytes = std::size_t{2} << 30U};

// Talks to one server on an event loop of its own, and blocks until it has the answer or `stop` is requested.
class BlockingClient {
public:
    BlockingClient(const ContentSource& source, const IpAddress& server, std::uint16_t port, std::stop_token stop)
        : server_(server), stop_(std::move(stop)), transport_(clock_, {port, source.source_ipv4, source.source_ipv6}) {
        wake_.start(stop_check_period);
    }

    // Nothing if the server does not say. A hidden primary may answer nothing but transfers.
    std::optional<std::uint32_t> serial(const Name& zone) {
        Network network{clock_, transport_, Pacer(clock_, {})};
        const Query query = Query(zone, RrType::soa).over(Protocol::tcp);
        const auto exchange = std::make_shared<Exchange>(network, RetryPolicy(), server_, query);
        exchange->start();
        run_until([&] { return exchange->finished(); });
        const Reply* reply = exchange->reply();
        if (reply == nullptr || !reply->is_authoritative()) return std::nullopt;
        const std::vector<Soa> found = reply->answer.get<Soa>(zone);
        return found.empty() ? std::nullopt : std::optional(found.front().serial);
    }

    // Breaks off, and returns nothing, if `is_wanted` rejects the serial. Throws TransferError.
    std::optional<CompactZone> transfer(const Name& zone, const std::optional<TsigKey>& key,
                                        const std::function<bool(std::uint32_t)>& is_wanted) {
        struct Unwanted {};
        CompactZone content(zone);
        const auto on_record = [&](const Record& record) {
            if (const auto soa = record.as<Soa>(); soa && record.owner == zone && !is_wanted(soa->serial)) {
                throw Unwanted();
            }
            content.add(record.owner.wire(), record.type, record.ttl, record.data);
        };
        auto task = transfer_zone(clock_, transport_, {zone, server_, key, content_transfer_limits}, on_record);
        task.start();
        run_until([&] { return task.done(); });
        try {
            task.take();
        } catch (const Unwanted&) {
            return std::nullopt;
        } catch (const std::invalid_argument& limit) {
            throw TransferError(limit.what());
        }
        content.finish();
        return content;
    }

private:
    static constexpr Duration stop_check_period = std::chrono::milliseconds(100);

    void run_until(const std::function<bool()>& finished) {
        clock_.run_until([&] { return finished() || stop_.stop_requested(); });
        if (!finished()) throw TransferError("it was cancelled");
    }

    IpAddress server_;
    std::stop_token stop_;
    UvClock clock_;
    UvTransport transport_;
    Timer wake_{clock_, [this] { wake_.start(stop_check_period); }};
};

}  // namespace

void ZoneContent::refresh(const std::vector<ServerStatus>& servers, const std::stop_token& stop) {
    try {
        if (source_.file.empty()) {
            refresh_from_primary(stop);
        } else {
            refresh_from_file(stop);
        }
        if (read_error_.empty()) compare_copies(servers, stop);
    } catch (const InputError& error) {
        read_error_ = error.what();
    } catch (const TransferError& error) {
        read_error_ = fmt::format("the transfer from {} port {} failed: {}", source_.primary.text(),
                                  source_.primary_port, error.what());
    } catch (const std::exception& error) {
        read_error_ = fmt::format("this host failed: {}", error.what());
        files_.clear();
    }
}

void ZoneContent::refresh_from_file(const std::stop_token& stop) {
    if (!files_.empty() && std::all_of(files_.begin(), files_.end(), std::mem_fn(&FileVersion::is_current))) return;
    files_.clear();
    examine(read_zone_file(source_.file, zone_, {.files = &files_, .regular_files_only = true, .stop = stop}), stop);
    read_error_.clear();
}

void ZoneContent::refresh_from_primary(const std::stop_token& stop) {
    BlockingClient primary(source_, source_.primary, source_.primary_port, stop);
    const auto is_new = [this](std::optional<std::uint32_t> serial) {
        return !audit_ || serial != audit_->timeless.serial;
    };
    if (!audit_ || is_new(primary.serial(zone_))) {
        if (const auto zone = primary.transfer(zone_, source_.key, is_new)) examine(*zone, stop);
    }
    read_error_.clear();
}

void ZoneContent::examine(const CompactZone& zone, const std::stop_token& stop) {
    audit_.reset();
    copies_.clear();
    fingerprint_ = ZoneFingerprint(zone);
    targets_ = targets_of(zone);
    audit_ = audit_zone(zone, std::chrono::floor<std::chrono::seconds>(std::chrono::system_clock::now()), stop);
}

void ZoneContent::compare_copies(const std::vector<ServerStatus>& servers, const std::stop_token& stop) {
    const std::uint32_t serial = audit_->timeless.serial;
    // A copy that differed is compared again, so that its finding ends when the server is fixed or dropped.
    std::erase_if(copies_, [](const auto& entry) { return entry.second && entry.second->count > 0; });
    for (const ServerStatus& status : servers) {
        const Server& server = status.server;
        const bool is_primary = server.address == source_.primary && source_.name_server_port == source_.primary_port;
        if (status.serial != serial || status.tcp == false || is_primary || copies_.contains(server)) continue;

        const auto try_transfer = [&](const std::optional<TsigKey>& key) {
            try {
                const auto copy = BlockingClient(source_, server.address, source_.name_server_port, stop)
                                      .transfer(zone_, key, [serial](std::uint32_t other) { return other == serial; });
                if (copy) copies_[server] = fingerprint_.differences(*copy);
                return true;
            } catch (const TransferError&) {
                return false;
            }
        };
        if (!try_transfer(source_.key) && !(source_.key && try_transfer(std::nullopt))) copies_[server] = std::nullopt;
    }
}

void ZoneContent::give_to(RunOptions& options, WallTime now) const {
    if (!read_error_.empty()) return content::give_summary(options, {.read_error = read_error_});
    ContentSummary summary = audit_->summary_at(now);
    summary.targets = content05::targets_due(targets_, options);
    for (const auto& [server, differences] : copies_) {
        if (!differences || differences->count == 0) continue;
        summary.differing_servers.push_back(server);
        Tally& names = summary.faults[ZoneFault::copy_differs];
        if (differences->count > names.count) names = *differences;
    }
    content::give_summary(options, summary);
}

}  // namespace zonewarden
