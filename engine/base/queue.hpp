#pragma once

namespace zonewarden {

// Membership of a Queue. It leaves the queue when destroyed, so a cancelled coroutine is never resumed.
class Link {
public:
    Link() = default;
    Link(const Link&) = delete;
    Link& operator=(const Link&) = delete;
    ~Link() { unlink(); }

    bool linked() const { return next_ != this; }
    void unlink() {
        previous_->next_ = next_;
        next_->previous_ = previous_;
        previous_ = next_ = this;
    }

private:
    template <class>
    friend class Queue;

    Link* previous_ = this;
    Link* next_ = this;
};

// A first-in, first-out list of items that derive from Link. It neither owns them nor allocates.
template <class Item>
class Queue {
public:
    Queue() = default;
    Queue(const Queue&) = delete;
    Queue& operator=(const Queue&) = delete;
    ~Queue() {
        while (!empty()) head_.next_->unlink();
    }

    bool empty() const { return !head_.linked(); }

    void push(Item& item) {
        Link& link = item;
        link.unlink();
        link.previous_ = head_.previous_;
        link.next_ = &head_;
        head_.previous_->next_ = &link;
        head_.previous_ = &link;
    }

    Item& pop() {
        Link& link = *head_.next_;
        link.unlink();
        return static_cast<Item&>(link);
    }

private:
    Link head_;
};

}  // namespace zonewarden
