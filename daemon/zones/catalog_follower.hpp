#pragma once

#include "daemon/zones/catalog.hpp"
#include "engine/base/task_group.hpp"

namespace zonewarden {

// Transfers each catalog zone at its `refresh`. One that fails keeps its last good members.
class CatalogFollower {
public:
    using Fetch = std::function<Task<CatalogFetch>(const CatalogSource&)>;
    using OnChange = std::function<void(const CatalogMembers&)>;

    CatalogFollower(Clock& clock, CatalogMembers last_good, Fetch fetch, OnChange on_change)
        : clock_(clock), members_(std::move(last_good)), fetch_(std::move(fetch)), on_change_(std::move(on_change)) {}

    // Starts a transfer of each source now, and forgets the catalogs that are not among them.
    void follow(const std::vector<CatalogSource>& sources);
    std::size_t failing() const { return failures_.size(); }

private:
    Task<> keep_current(CatalogSource source);
    void apply(const Name& catalog, CatalogFetch fetched);

    Clock& clock_;
    CatalogMembers members_;
    Fetch fetch_;
    OnChange on_change_;
    std::map<Name, std::string> failures_;
    TaskGroup transfers_;
};

}  // namespace zonewarden
