#pragma once

#include "daemon/http/server.hpp"
#include "daemon/schedule/monitor.hpp"
#include "daemon/schedule/status.hpp"
#include "daemon/service/loader.hpp"
#include "daemon/service/loop_inbox.hpp"
#include "daemon/service/systemd.hpp"
#include "daemon/store/journal.hpp"
#include "daemon/zones/catalog_follower.hpp"

namespace zonewarden {

// The running daemon: it joins the monitor to the network, the disk, HTTP, signals and systemd.
class Service final : public Status {
public:
    // Throws, with one line for the user, if it cannot start.
    explicit Service(const ConfigArguments& arguments);
    ~Service() override;

    // Until SIGTERM or SIGINT.
    void run();

    ZoneViews zones() const override { return monitor_->snapshot().zones(); }
    std::shared_ptr<const ZoneView> zone(const Name& name) const override { return monitor_->snapshot().zone(name); }
    DaemonStats stats() const override;
    std::vector<LoggedEvent> events(const EventFilter& filter) const override {
        return journal_.history().events(filter);
    }
    std::optional<std::string> evidence(std::int64_t id) const override { return journal_.history().evidence(id); }
    bool check_now(const Name& name) override;

private:
    void start_reload();
    void apply(const Loaded& loaded);
    void swap_config(const Loaded& loaded);
    void note_sources(const Loaded& loaded);
    std::string summary() const;

    UvClock clock_;
    bool stopping_ = false;
    SignalWatch terminate_;
    SignalWatch interrupt_;
    SignalWatch hang_up_;
    LoopInbox inbox_;
    Loader loader_;

    // These take a restart to change.
    ListenAddress listen_;
    std::string state_dir_;
    SocketOptions sockets_;

    JournalSettings journal_settings_;
    Journal journal_;
    UvTransport transport_;
    std::optional<Monitor> monitor_;
    std::optional<CatalogFollower> catalogs_;
    ServiceManager manager_;

    mutable std::mutex mutex_;
    DaemonStats own_stats_;           // those about the configuration and its sources
    std::optional<HttpServer> http_;  // last, so that its threads stop first
};

}  // namespace zonewarden
