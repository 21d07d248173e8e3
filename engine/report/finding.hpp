#pragma once

#include <concepts>
#include <variant>

#include "engine/base/time.hpp"
#include "engine/dns/query.hpp"
#include "engine/dns/server.hpp"
#include "engine/report/tag.hpp"

namespace zonewarden {

struct TestCase;

// The value of an argument. In a reported finding, text is printable ASCII and lists are sorted sets.
class Value {
public:
    using Texts = std::vector<std::string>;
    using Numbers = std::vector<std::int64_t>;
    using Variant = std::variant<std::int64_t, std::string, Numbers, Texts, Addresses, Servers>;

    template <std::integral Number>
    Value(Number number) : Value(Variant(static_cast<std::int64_t>(number))) {}
    Value(std::string text);
    Value(std::string_view text);
    Value(const char* text);
    Value(const Name& name);
    Value(const IpAddress& address);
    Value(RrType type);
    Value(Rcode rcode);
    Value(Protocol protocol);
    Value(WallTime time);
    Value(Numbers numbers);
    Value(Texts texts);
    Value(const Names& names);
    Value(Addresses addresses);
    Value(Servers servers);

    // Out of line, because inlining a variant's members at every report() doubles the build time.
    Value(const Value& other);
    Value(Value&& other) noexcept;
    Value& operator=(const Value& other);
    Value& operator=(Value&& other) noexcept;
    ~Value();

    const Variant& variant() const { return variant_; }
    template <class T>
    const T* get() const {
        return std::get_if<T>(&variant_);
    }
    // As it appears in a message.
    std::string text() const;
    void normalize();
    bool operator==(const Value& other) const;

private:
    explicit Value(Variant variant);

    Variant variant_;
};

struct Argument {
    std::string_view name;  // a literal
    Value value;
    bool operator==(const Argument&) const = default;
};

using Arguments = std::vector<Argument>;

// The argument for a finding that is less serious than its tag usually is: its level is at most `level`.
Argument lowered_to(Level level);

struct Finding {
    // The level of this finding if its tag has `tag_level`. See lowered_to().
    Level level_given(Level tag_level) const;
    const Value* argument(std::string_view name) const;
    std::string message() const;
    // The identifying arguments as one string. With zone, test case and tag, it makes the finding's identity.
    std::string identity() const;
    // The servers that it names, in `ns` and `address` or in any list of servers or addresses. Sorted.
    Servers servers() const;

    const TestCase* testcase = nullptr;
    const Tag* tag = nullptr;
    Level level = Level::debug;  // after the profile's and the zone's overrides
    Arguments arguments;
    std::optional<Query> query;  // the query that shows the fault, if one does
};

}  // namespace zonewarden
