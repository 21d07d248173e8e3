#include "daemon/service/loop_inbox.hpp"

#include <stdexcept>

namespace zonewarden {
namespace {

// libuv uses a handle until its close callback, so the handle outlives its owner.
template <class Handle>
void close_and_delete(Handle* handle) {
    uv_close(reinterpret_cast<uv_handle_t*>(handle),
             [](uv_handle_t* closed) { delete reinterpret_cast<Handle*>(closed); });
}

template <class Handle, class Init>
Handle* new_handle(void* owner, Init init) {
    auto handle = std::make_unique<Handle>();
    if (const int error = init(handle.get()); error != 0) {
        throw std::runtime_error(std::string("cannot set up the event loop: ") + uv_strerror(error));
    }
    handle->data = owner;
    return handle.release();
}

}  // namespace

LoopInbox::LoopInbox(UvClock& clock)
    : handle_(new_handle<uv_async_t>(this, [&clock](uv_async_t* handle) {
          return uv_async_init(clock.loop(), handle,
                               [](uv_async_t* woken) { static_cast<LoopInbox*>(woken->data)->drain(); });
      })) {}

LoopInbox::~LoopInbox() { close_and_delete(handle_); }

void LoopInbox::post(std::function<void()> work) {
    const std::scoped_lock lock(mutex_);
    waiting_.push_back(std::move(work));
    uv_async_send(handle_);
}

void LoopInbox::drain() {
    std::unique_lock lock(mutex_);
    const std::vector<std::function<void()>> due = std::exchange(waiting_, {});
    lock.unlock();
    for (const auto& work : due) work();
}

SignalHandler::SignalHandler(UvClock& clock, int signal_number, std::function<void()> callback)
    : handle_(new_handle<uv_signal_t>(this,
                                      [&clock](uv_signal_t* handle) { return uv_signal_init(clock.loop(), handle); })),
      callback_(std::move(callback)) {
    uv_signal_start(
        handle_, [](uv_signal_t* handle, int /*number*/) { static_cast<SignalHandler*>(handle->data)->callback_(); },
        signal_number);
}

SignalHandler::~SignalHandler() { close_and_delete(handle_); }

}  // namespace zonewarden
