#include "daemon/findings/retired_tags.hpp"

#include <map>
#include <mutex>

#include "daemon/findings/packing.hpp"
#include "engine/dns/server.hpp"
#include "engine/runner/catalogue.hpp"

namespace zonewarden {
namespace {

constexpr std::string_view retired_message = "This release of zonewarden does not have this check.";

const Tag* tag_named(std::span<const Tag* const> tags, std::string_view name) {
    const auto found = std::find_if(tags.begin(), tags.end(), [name](const Tag* tag) { return tag->name == name; });
    return found != tags.end() ? *found : nullptr;
}

}  // namespace

std::pair<const TestCase*, const Tag*> declaration_of(std::string_view testcase, std::string_view tag) {
    const TestCase* known = testcase == system_testcase.id ? &system_testcase : find_testcase(testcase);
    if (known != nullptr) {
        if (const Tag* own = tag_named(known->tags, tag)) return {known, own};
        if (const Tag* common = tag_named(common_tags(), tag)) return {known, common};
    }

    static std::mutex mutex;
    static std::map<std::pair<std::string_view, std::string_view>, std::pair<TestCase, Tag>> placeholders;
    const std::scoped_lock lock(mutex);
    auto& [testcase_placeholder, tag_placeholder] = placeholders[{interned(testcase), interned(tag)}];
    if (tag_placeholder.message.empty()) {
        testcase_placeholder.id = interned(testcase);
        tag_placeholder = {.name = interned(tag), .level = Level::notice, .message = retired_message};
    }
    return {known != nullptr ? known : &testcase_placeholder, &tag_placeholder};
}

bool is_retired(const Tag& tag) { return tag.message == retired_message; }

}  // namespace zonewarden
