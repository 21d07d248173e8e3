#pragma once

#include "engine/base/queue.hpp"
#include "engine/base/task.hpp"

namespace zonewarden {

// Owns tasks that nobody awaits. They must catch their own exceptions; those still running end with the group.
class TaskGroup {
public:
    TaskGroup() = default;
    TaskGroup(const TaskGroup&) = delete;
    TaskGroup& operator=(const TaskGroup&) = delete;
    ~TaskGroup() { cancel(); }

    void spawn(Task<> task) { own(std::move(task)); }
    bool empty() const { return running_.empty(); }
    void cancel() {
        while (!running_.empty()) std::coroutine_handle<Owner::promise_type>::from_promise(running_.pop()).destroy();
    }

private:
    struct Owner {
        struct promise_type : Link {
            promise_type(TaskGroup& group, const Task<>& /*task*/) { group.running_.push(*this); }
            Owner get_return_object() const { return {}; }
            std::suspend_never initial_suspend() const noexcept { return {}; }
            std::suspend_never final_suspend() const noexcept { return {}; }
            void return_void() const {}
            void unhandled_exception() const noexcept { std::terminate(); }
        };
    };

    Owner own(Task<> task) { co_await task; }

    Queue<Owner::promise_type> running_;
};

}  // namespace zonewarden
