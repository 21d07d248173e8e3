#pragma once

#include <cstddef>
#include <memory>
#include <unordered_map>

#include "engine/base/queue.hpp"
#include "engine/dns/address.hpp"

namespace zonewarden {

// Admits work in turns by server address, with a limit for each address and one for all. The backlog of a server that
// is down therefore delays no other server's work.
template <class Item>
class FairQueue {
    struct Group;
    struct Release {
        void operator()(Group* group) const { group->owner->release(*group); }
    };

public:
    // Counts against the limits until it is reset. It must not outlive the queue.
    using Permit = std::unique_ptr<Group, Release>;
    struct Admitted {
        Item* item = nullptr;  // null if nothing may start now
        Permit permit;
    };

    void set_limits(std::size_t per_address, std::size_t overall) {
        per_address_ = per_address;
        overall_ = overall;
    }

    // The item leaves the queue if it is unlinked or destroyed.
    void push(const IpAddress& address, Item& item) {
        Group& group = groups_[address];
        group.owner = this;
        group.address = address;
        group.waiting.push(item);
        update(group);
    }

    Admitted pop() {
        while (active_ < overall_ && !turns_.empty()) {
            Group& group = turns_.pop();
            Admitted next;
            if (!group.waiting.empty()) {
                next = {&group.waiting.pop(), Permit(&group)};
                ++group.active;
                ++active_;
            }
            update(group);
            if (next.item != nullptr) return next;
        }
        return {};
    }

private:
    struct Group : Link {
        FairQueue* owner = nullptr;
        IpAddress address;
        std::size_t active = 0;
        Queue<Item> waiting;
    };

    void release(Group& group) {
        --group.active;
        --active_;
        update(group);
    }

    void update(Group& group) {
        if (group.waiting.empty()) {
            if (group.active == 0) groups_.erase(IpAddress(group.address));
        } else if (group.active < per_address_ && !group.linked()) {
            turns_.push(group);
        }
    }

    std::size_t per_address_ = 1;
    std::size_t overall_ = 1;
    std::size_t active_ = 0;
    std::unordered_map<IpAddress, Group> groups_;  // only those with waiting or active items
    Queue<Group> turns_;
};

}  // namespace zonewarden
