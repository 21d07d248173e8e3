#include "engine/runner/catalogue.hpp"

#include <array>
#include <unordered_map>

#include "engine/check/common_tags.hpp"

namespace zonewarden {

#define TESTCASE(name)              \
    namespace name {                \
    extern const TestCase testcase; \
    }
#include "engine/runner/catalogue.def"
#undef TESTCASE

namespace {

constexpr std::array all_testcases{
#define TESTCASE(name) &name::testcase,
#include "engine/runner/catalogue.def"
#undef TESTCASE
};

}  // namespace

std::span<const TestCase* const> catalogue() { return all_testcases; }

std::span<const Tag* const> common_tags() {
    static constexpr std::array tags{&common::test_case_start, &common::test_case_end, &common::ipv4_disabled,
                                     &common::ipv6_disabled};
    return tags;
}

std::optional<std::size_t> position_of(const TestCase& testcase) {
    static const auto positions = [] {
        std::unordered_map<const TestCase*, std::size_t> index;
        for (const TestCase* each : all_testcases) index.emplace(each, index.size());
        return index;
    }();
    const auto found = positions.find(&testcase);
    return found == positions.end() ? std::nullopt : std::optional(found->second);
}

const TestCase* find_testcase(std::string_view id) {
    static const auto by_id = [] {
        std::unordered_map<std::string, const TestCase*> index;
        for (const TestCase* testcase : all_testcases) index[to_lower(testcase->id)] = testcase;
        return index;
    }();
    const auto found = by_id.find(to_lower(id));
    return found == by_id.end() ? nullptr : found->second;
}

std::vector<std::pair<const TestCase*, const Tag*>> find_tag(std::string_view name) {
    using Declarations = std::vector<std::pair<const TestCase*, const Tag*>>;
    static const auto by_name = [] {
        std::unordered_map<std::string_view, Declarations> index;
        for (const TestCase* testcase : all_testcases) {
            for (const Tag* tag : testcase->tags) index[tag->name].emplace_back(testcase, tag);
        }
        for (const Tag* tag : system_testcase.tags) index[tag->name].emplace_back(&system_testcase, tag);
        return index;
    }();
    const auto found = by_name.find(to_upper(name));
    return found == by_name.end() ? Declarations() : found->second;
}

TestSet TestSet::all() {
    TestSet set;
    static_assert(all_testcases.size() <= decltype(set.members_)().size());
    for (std::size_t position = 0; position < all_testcases.size(); ++position) set.members_.set(position);
    return set;
}

TestSet TestSet::named(std::string_view name) {
    const std::string wanted = to_lower(name);
    TestSet set;
    for (const TestCase* testcase : all_testcases) {
        const std::string id = to_lower(testcase->id);
        const std::string module = to_lower(testcase->module());
        if (wanted == id || wanted == module || wanted == std::string(module).append("/").append(id))
            set.add(*testcase);
    }
    return set;
}

bool TestSet::contains(const TestCase& testcase) const {
    const auto position = position_of(testcase);
    return position && members_[*position];
}

TestSet& TestSet::add(const TestCase& testcase) {
    if (const auto position = position_of(testcase)) members_.set(*position);
    return *this;
}

TestSet TestSet::operator|(const TestSet& other) const {
    TestSet set = *this;
    set.members_ |= other.members_;
    return set;
}

TestSet TestSet::operator&(const TestSet& other) const {
    TestSet set = *this;
    set.members_ &= other.members_;
    return set;
}

TestSet TestSet::operator-(const TestSet& other) const {
    TestSet set = *this;
    set.members_ &= ~other.members_;
    return set;
}

}  // namespace zonewarden
