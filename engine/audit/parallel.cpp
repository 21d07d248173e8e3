#include "engine/audit/parallel.hpp"

#include <uv.h>

#include <algorithm>
#include <atomic>
#include <future>
#include <vector>

namespace zonewarden::audit {

void for_each_batch(std::size_t items, const std::stop_token& stop,
                    const std::function<void(std::size_t first, std::size_t size)>& work) {
    std::atomic<std::size_t> next = 0;
    const auto take_batches = [&] {
        for (std::size_t first = 0; !stop.stop_requested() && (first = next.fetch_add(batch_size)) < items;) {
            work(first, std::min(batch_size, items - first));
        }
    };
    const std::size_t threads = std::min<std::size_t>(uv_available_parallelism(), batch_count(items));
    std::vector<std::future<void>> others;
    // If no thread can be started, the call is deferred, and finds no work left.
    while (others.size() + 1 < threads) others.push_back(std::async(take_batches));
    take_batches();
    for (std::future<void>& other : others) other.get();
}

}  // namespace zonewarden::audit
