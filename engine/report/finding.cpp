#include "engine/report/finding.hpp"

#include <algorithm>

namespace zonewarden {
namespace {

constexpr std::string_view lowered_level_argument = "lowered_to";

std::string item_text(std::int64_t number) { return std::to_string(number); }
std::string item_text(const std::string& text) { return text; }
std::string item_text(const IpAddress& address) { return address.text(); }
std::string item_text(const Server& server) {
    return server.address.empty() ? server.ns.text() : server.ns.text() + '/' + server.address.text();
}

template <class Item>
std::string item_text(const std::vector<Item>& items) {
    std::string text;
    for (const Item& item : items) text += (&item == items.data() ? "" : ", ") + item_text(item);
    return items.empty() ? "none" : text;
}

// Lists are sorted as their text is, which is what a script that compares them will do.
template <class Item>
void sort_by_text(std::vector<Item>& items) {
    if (items.size() < 2) return;
    std::vector<std::pair<std::string, Item>> keyed;
    keyed.reserve(items.size());
    for (Item& item : items) {
        std::string key = item_text(item);
        std::replace(key.begin(), key.end(), '/', ' ');
        keyed.emplace_back(std::move(key), std::move(item));
    }
    sort_unique(keyed);
    items.clear();
    for (auto& [key, item] : keyed) items.push_back(std::move(item));
}

struct Normalizer {
    void operator()(std::int64_t& /*number*/) const {}
    void operator()(std::string& text) const {
        // A hostile server can send 64 KB of text, which would then be kept and logged.
        constexpr std::size_t max_size = 2048;
        text = printable(text);
        if (text.size() > max_size) text.replace(max_size, std::string::npos, "...");
    }
    void operator()(Value::Numbers& numbers) const { sort_unique(numbers); }
    void operator()(Value::Texts& texts) const {
        for (std::string& text : texts) (*this)(text);
        sort_unique(texts);
    }
    void operator()(Addresses& addresses) const { sort_by_text(addresses); }
    void operator()(Servers& servers) const { sort_by_text(servers); }
};

Value::Texts texts_of(const Names& names) {
    Value::Texts texts;
    for (const Name& name : names) texts.push_back(name.text());
    return texts;
}

}  // namespace

Value::Value(Variant variant) : variant_(std::move(variant)) {}
Value::Value(std::string text) : variant_(std::move(text)) {}
Value::Value(std::string_view text) : variant_(std::string(text)) {}
Value::Value(const char* text) : variant_(std::string(text)) {}
Value::Value(const Name& name) : variant_(name.text()) {}
Value::Value(const IpAddress& address) : variant_(address.text()) {}
Value::Value(RrType type) : variant_(to_text(type)) {}
Value::Value(Rcode rcode) : variant_(to_text(rcode)) {}
Value::Value(Protocol protocol) : Value(to_text(protocol)) {}
Value::Value(WallTime time) : variant_(to_text(time)) {}
Value::Value(Numbers numbers) : variant_(std::move(numbers)) {}
Value::Value(Texts texts) : variant_(std::move(texts)) {}
Value::Value(const Names& names) : variant_(texts_of(names)) {}
Value::Value(Addresses addresses) : variant_(std::move(addresses)) {}
Value::Value(Servers servers) : variant_(std::move(servers)) {}
Value::Value(const Value& other) = default;
Value::Value(Value&& other) noexcept = default;
Value& Value::operator=(const Value& other) = default;
Value& Value::operator=(Value&& other) noexcept = default;
Value::~Value() = default;
bool Value::operator==(const Value& other) const = default;

std::string Value::text() const {
    return std::visit([](const auto& value) { return item_text(value); }, variant_);
}

void Value::normalize() { std::visit(Normalizer(), variant_); }

const Value* Finding::argument(std::string_view name) const {
    const auto found = std::ranges::find(arguments, name, &Argument::name);
    return found == arguments.end() ? nullptr : &found->value;
}

Argument lowered_to(Level level) { return {lowered_level_argument, to_text(level)}; }

Level Finding::level_given(Level tag_level) const {
    const Value* lowered = argument(lowered_level_argument);
    return lowered == nullptr ? tag_level : std::min(tag_level, parse_level(lowered->text()).value_or(tag_level));
}

std::string Finding::message() const {
    std::string text;
    std::string_view rest = tag->message;
    while (true) {
        const auto open = rest.find('{');
        const auto close = rest.find('}', open);
        if (close == std::string_view::npos) return text += rest;
        text += rest.substr(0, open);
        const Value* value = argument(rest.substr(open + 1, close - open - 1));
        text += value != nullptr ? value->text() : std::string(rest.substr(open, close - open + 1));
        rest.remove_prefix(close + 1);
    }
}

std::string Finding::identity() const {
    std::string text;
    for (std::string_view rest = tag->identity; !rest.empty();) {
        const std::string_view name = rest.substr(0, rest.find(' '));
        rest.remove_prefix(std::min(rest.size(), name.size() + 1));
        const Value* value = argument(name);
        if (value == nullptr) continue;
        // Values are printable, so a tab cannot be part of one.
        if (!text.empty()) text += '\t';
        text.append(name).append("=").append(value->text());
    }
    return text;
}

Servers Finding::servers() const {
    Servers named;
    Server single;
    for (const auto& [name, value] : arguments) {
        if (const auto* list = value.get<Servers>()) {
            named.insert(named.end(), list->begin(), list->end());
        } else if (const auto* addresses = value.get<Addresses>()) {
            for (const IpAddress& address : *addresses) named.push_back({{}, address});
        } else if (name == "ns") {
            single.ns = Name::parse(value.text()).value_or(Name());
        } else if (name == "address") {
            single.address = IpAddress::parse(value.text()).value_or(IpAddress());
        }
    }
    if (single != Server()) named.push_back(single);
    sort_unique(named);
    return named;
}

}  // namespace zonewarden
