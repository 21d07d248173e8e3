#include "daemon/config/yaml.hpp"

#include <fmt/core.h>

#include <map>
#include <set>

#include "daemon/config/values.hpp"
#include "engine/base/text.hpp"

namespace zonewarden::yaml {

Node Document::root() const { return {*this, 0, {}, items.front().line}; }

Node::Node(const Document& document, std::size_t index, std::string_view key, std::size_t line)
    : document_(&document), index_(index), key_(key), line_(line) {
    if (kind() == Kind::alias) index_ = document.items[index].link;
}

void Node::fail(std::string_view cause) const { throw InputError(location(), cause); }

std::string Node::subject() const { return key_.empty() ? "this" : in_quotes(key_); }

std::size_t Node::next_sibling(std::size_t index) const {
    const Item& item = document_->items[index];
    return item.kind == Kind::list || item.kind == Kind::map ? item.link : index + 1;
}

std::string_view Node::text() const {
    if (kind() == Kind::null) fail(subject() + " needs a value");
    if (kind() != Kind::scalar) {
        fail(subject() + " needs a single value here, not " + (kind() == Kind::list ? "a list" : "keys and values"));
    }
    const Item& item = document_->items[index_];
    return trimmed(std::string_view(document_->texts).substr(item.link, item.size));
}

std::int64_t Node::number(std::int64_t least, std::int64_t most) const {
    return parse_number(text(), least, most, location());
}

std::vector<Node> Node::items() const {
    if (kind() == Kind::scalar) {
        const std::string_view first = text().substr(0, text().find_first_of(" ,"));
        fail(fmt::format("{} needs a list; write [{}{}]", subject(), first, first == text() ? "" : ", ..."));
    }
    if (kind() == Kind::map) fail(subject() + " needs a list; start each item with \"- \"");
    std::vector<Node> nodes;
    for (std::size_t index = index_ + 1; index < next_sibling(index_); index = next_sibling(index)) {
        // A dash with nothing after it is left over from editing.
        const Item& item = document_->items[index];
        if (item.kind != Kind::null) nodes.emplace_back(*document_, index, key_, item.line);
    }
    return nodes;
}

std::vector<Node> Node::own_entries() const {
    if (kind() != Kind::map && kind() != Kind::null) {
        fail(subject() + " needs keys and values (key: value), not " +
             (kind() == Kind::list ? "a list" : in_quotes(text())));
    }
    std::vector<Node> nodes;
    std::map<std::string_view, std::size_t> lines;
    for (std::size_t index = index_ + 1; index < next_sibling(index_); index = next_sibling(next_sibling(index))) {
        const Node key(*document_, index, {}, document_->items[index].line);
        if (key.kind() != Kind::scalar) key.fail("a key must be a plain word");
        const auto [first, is_new] = lines.emplace(key.text(), key.line_);
        if (!is_new) {
            key.fail(fmt::format("the key {} is already on line {}; keep one", in_quotes(key.text()), first->second));
        }
        nodes.emplace_back(*document_, next_sibling(index), key.text(), key.line_);
    }
    return nodes;
}

// The recursion ends because aliases count towards max_depth.
std::vector<Node> Node::entries() const {
    std::vector<Node> nodes = own_entries();
    const auto merge = std::find_if(nodes.begin(), nodes.end(), [](const Node& node) { return node.key() == "<<"; });
    if (merge == nodes.end()) return nodes;

    const std::vector<Node> sources = merge->kind() == Kind::list ? merge->items() : std::vector{*merge};
    nodes.erase(merge);
    std::set<std::string_view> keys;
    for (const Node& node : nodes) keys.insert(node.key());
    for (const Node& source : sources) {
        for (const Node& node : source.entries()) {
            if (keys.insert(node.key()).second) nodes.push_back(node);
        }
    }
    return nodes;
}

Fields::Fields(const Node& node, const std::vector<std::string_view>& known) : node_(node), entries_(node.entries()) {
    for (const Node& entry : entries_) {
        if (contains(known, entry.key()) || entry.key().starts_with("x-")) continue;
        std::string hint = suggestion(entry.key(), known);
        if (hint.empty()) hint = "; the keys here are " + joined({known.begin(), known.end()}, ", ");
        entry.fail("unknown key " + in_quotes(entry.key()) + hint);
    }
}

const Node* Fields::find(std::string_view key) const {
    const auto found = std::ranges::find(entries_, key, &Node::key);
    return found == entries_.end() ? nullptr : &*found;
}

const Node& Fields::required(std::string_view key) const {
    const Node* entry = find(key);
    if (entry == nullptr) node_.fail("the key " + in_quotes(key) + " is missing");
    return *entry;
}

}  // namespace zonewarden::yaml
