#pragma once

#include <unordered_map>

namespace zonewarden {

// A bounded map that forgets what has not been used for a whole generation: LRU without a list to maintain.
template <class Key, class Value, class Hash>
class BoundedCache {
public:
    // A generation ends when the weights added to it pass `capacity`. Two are kept.
    explicit BoundedCache(std::size_t capacity) : capacity_(capacity) {}

    // The pointer is valid until the next call. `weigh` says what an entry that is carried over adds.
    template <class Weigh>
    Value* find(const Key& key, Weigh weigh) {
        if (const auto found = young_.find(key); found != young_.end()) return &found->second;
        auto node = old_.extract(key);
        if (!node) return nullptr;
        add_weight(weigh(node.mapped()));
        return &young_.insert(std::move(node)).position->second;
    }

    void insert(const Key& key, Value value, std::size_t weight) {
        erase(key);
        add_weight(weight);
        young_.emplace(key, std::move(value));
    }

    void erase(const Key& key) {
        young_.erase(key);
        old_.erase(key);
    }

    void add_weight(std::size_t weight) {
        weight_ += weight;
        if (weight_ <= capacity_) return;
        old_ = std::move(young_);
        young_.clear();
        weight_ = weight;
    }

private:
    std::size_t capacity_;
    std::size_t weight_ = 0;
    std::unordered_map<Key, Value, Hash> young_;
    std::unordered_map<Key, Value, Hash> old_;
};

}  // namespace zonewarden
