#include "engine/resolve/shared_lookups.hpp"

#include "engine/resolve/shared_cache.hpp"

namespace zonewarden {
namespace {

// The records are copies of part of the reply. A weak pointer keeps its exchange's memory, though nothing in it.
std::size_t weight_of(const std::shared_ptr<const SharedLookups::Entry>& entry) {
    return sizeof *entry + 2 * footprint(*entry->reply) + entry->lookup.cnames.size() * Name::max_size +
           entry->sources.size() * sizeof(Exchange);
}

}  // namespace

std::shared_ptr<const SharedLookups::Entry> SharedLookups::find(const Question& question) {
    const auto* found = entries_.find(question, weight_of);
    return found != nullptr ? *found : nullptr;
}

std::shared_ptr<const SharedLookups::Entry> SharedLookups::insert(const Question& question, Lookup lookup,
                                                                  SourceExchanges sources) {
    auto reply = sources.back().lock()->shared_reply();
    auto entry = std::make_shared<const Entry>(Entry{std::move(lookup), std::move(reply), std::move(sources)});
    entries_.insert(question, entry, weight_of(entry));
    return entry;
}

}  // namespace zonewarden
