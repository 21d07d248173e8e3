#include "engine/net/tcp_pool.hpp"

#include "engine/net/tcp_connection.hpp"

namespace zonewarden {

class TcpChannel final : public Channel, private TcpConnection::User {
public:
    TcpChannel(TcpPool& pool, const IpAddress& server, Bytes query, ChannelListener& listener)
        : pool_(pool), server_(server), listener_(listener), query_(std::move(query)), trial_(pool.clock_, [this] {
              resend_alone();
          }) {}
    TcpChannel(const TcpChannel&) = delete;
    TcpChannel& operator=(const TcpChannel&) = delete;
    ~TcpChannel() override { leave(); }

    void send() override {
        if (!listener_.needs_new_flow()) connection_ = pool_.kept_for(server_);
        if (!connection_) return send_alone();
        trial_.start(pool_.options_.tcp_trial_time);
        connection_->send(query_, *this);
    }

private:
    void send_alone() {
        connected_ = pool_.clock_.now();
        connection_ = std::make_shared<TcpConnection>(pool_.clock_, server_, pool_.options_);
        connection_->send(query_, *this);
    }

    void resend_alone() {
        leave();
        trial_.stop();
        send_alone();
        listener_.on_resent();
    }

    // A connection is of no use to later queries if more may come for this one, or if it is slower than tcp_trial_time.
    void leave() {
        if (!connection_) return;
        connection_->leave(*this);
        if (!answered_in_full_) {
            pool_.retire(server_, connection_.get());
        } else if (connected_ && pool_.clock_.now() - *connected_ < pool_.options_.tcp_trial_time) {
            pool_.keep(server_, connection_);
        }
        connection_.reset();
    }

    bool is_transfer() const {
        WireReader question(query_, Message::header_size);
        question.name();
        return RrType{question.u16()} == RrType::axfr;
    }

    void on_message(BytesView message) override {
        const bool refused = (WireReader(message, 2).u16() & 15U) != 0;  // any RCODE but NOERROR
        trial_.stop();
        answered_in_full_ = refused || !is_transfer();
        listener_.on_message(message, server_);
    }

    void on_broken(int error) override {
        connection_.reset();
        if (trial_.active()) return resend_alone();
        report_socket_error(listener_, error);
    }

    TcpPool& pool_;
    IpAddress server_;
    ChannelListener& listener_;
    Bytes query_;
    Timer trial_;  // runs while the query waits on a shared connection; then it is sent again on its own
    std::optional<Instant> connected_;  // once it has a connection of its own
    bool answered_in_full_ = false;
    std::shared_ptr<TcpConnection> connection_;
};

std::unique_ptr<Channel> TcpPool::open(const IpAddress& server, Bytes query, ChannelListener& listener) {
    return std::make_unique<TcpChannel>(*this, server, std::move(query), listener);
}

std::shared_ptr<TcpConnection> TcpPool::kept_for(const IpAddress& server) {
    const auto found = kept_.find(server);
    if (found == kept_.end()) return nullptr;
    Kept& kept = found->second;
    kept.expiry.start_at(std::min(clock_.now() + max_idle_time, kept.since + max_age));
    return kept.connection;
}

void TcpPool::keep(const IpAddress& server, std::shared_ptr<TcpConnection> connection) {
    if (kept_.size() >= max_kept || kept_.contains(server)) return;
    const auto drop = [this, server, which = connection.get()] { retire(server, which); };
    connection->allow_pipelining();
    connection->on_broken = drop;
    Kept& kept = kept_.try_emplace(server, clock_, drop).first->second;
    kept.connection = std::move(connection);
    kept.expiry.start(max_idle_time);
}

void TcpPool::retire(IpAddress server, const TcpConnection* connection) {
    const auto found = kept_.find(server);
    if (found != kept_.end() && found->second.connection.get() == connection) kept_.erase(found);
}

}  // namespace zonewarden
