#pragma once

#include <cstdint>
#include <deque>
#include <optional>

#include "engine/base/bytes.hpp"
#include "engine/base/input_error.hpp"

// YAML and JSON with line numbers, merge keys and limits. yaml-cpp's own tree takes twenty times the memory.
// Everything here throws InputError.
namespace zonewarden::yaml {

inline constexpr std::size_t max_depth = 32;
inline constexpr std::size_t max_scalar_size = 4096;
// Values, with every alias counted at the size of its anchor.
inline constexpr std::size_t max_values = 10'000'000;
// Values as they are written, with an alias counted as one.
inline constexpr std::size_t max_written_values = 2'000'000;

enum class Kind : std::uint8_t { null, scalar, list, map, alias };

// In document order: a list or map is followed by its content.
struct Item {
    Kind kind;
    std::uint16_t size;  // of a scalar
    std::uint32_t line;
    std::uint32_t link;  // where a scalar's text starts, the item after a list or map, or an alias's target
};

class Node;

struct Document {
    static Document parse(BytesView content, const std::string& file, Warnings& warnings);
    // Null if the file is empty.
    Node root() const;

    std::string file;
    std::deque<Item> items;
    std::string texts;
};

// A view of one value. The document must outlive it.
class Node {
public:
    Node(const Document& document, std::size_t index, std::string_view key, std::size_t line);

    Kind kind() const { return document_->items[index_].kind; }
    // This value's key. An item of a list has the list's key.
    std::string_view key() const { return key_; }
    SourceLocation location() const { return {document_->file, line_}; }
    [[noreturn]] void fail(std::string_view cause) const;

    std::string_view text() const;
    // The text, parsed by one of the parsers of values.hpp.
    template <class Parser>
    auto as(Parser parser) const {
        return parser(text(), location());
    }
    std::int64_t number(std::int64_t least, std::int64_t most) const;
    // A key without a value is an empty list or map.
    std::vector<Node> items() const;
    // A map's values, merged ones included. A key that is written twice is an error.
    std::vector<Node> entries() const;

private:
    std::size_t next_sibling(std::size_t index) const;
    std::vector<Node> own_entries() const;
    std::string subject() const;

    const Document* document_;
    std::size_t index_;
    std::string_view key_;
    std::size_t line_;
};

// A map with a fixed set of keys. Those that start with "x-" are ignored, so that they can hold anchors.
class Fields {
public:
    Fields(const Node& node, const std::vector<std::string_view>& known);

    // Null if the key is absent.
    const Node* find(std::string_view key) const;
    const Node& required(std::string_view key) const;

private:
    Node node_;
    std::vector<Node> entries_;
};

}  // namespace zonewarden::yaml
