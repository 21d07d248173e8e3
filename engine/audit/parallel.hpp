#pragma once

#include <functional>
#include <stop_token>

namespace zonewarden::audit {

// Items are handed to the threads this many at a time.
inline constexpr std::size_t batch_size = 256;

constexpr std::size_t batch_count(std::size_t items) { return (items + batch_size - 1) / batch_size; }

// Calls `work(first, size)` for each batch of `items` items, on all the cores that this process may use.
// Rethrows what `work` throws. Once `stop` is requested, the batches that have not started are left out.
void for_each_batch(std::size_t items, const std::stop_token& stop,
                    const std::function<void(std::size_t first, std::size_t size)>& work);

}  // namespace zonewarden::audit
