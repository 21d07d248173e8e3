#include "engine/report/render.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "engine/base/text.hpp"

namespace zonewarden {
namespace {

std::string json_of(std::int64_t number) { return std::to_string(number); }
std::string json_of(const std::string& text) { return json_string(text); }
std::string json_of(const IpAddress& address) { return json_string(address.text()); }

std::string json_of(const Server& server) {
    std::string json = "{\"ns\":" + json_string(server.ns.text());
    if (!server.address.empty()) json += ",\"address\":" + json_of(server.address);
    return json + "}";
}

template <class Item>
std::string json_of(const std::vector<Item>& items) {
    std::string json = "[";
    for (const Item& item : items) json += (json.size() > 1 ? "," : "") + json_of(item);
    return json + "]";
}

// Every unusual octet becomes \DDD, so that neither the shell nor dig can take the name for anything else.
std::string dig_name(BytesView wire) {
    std::string text;
    WireReader reader(wire);
    for (BytesView label = reader.counted_string(); !label.empty(); label = reader.counted_string()) {
        for (const char octet : label) {
            const bool plain =
                is_letter(octet) || is_digit(octet) || octet == '_' || octet == '/' || (octet == '-' && !text.empty());
            text += plain ? std::string(1, octet) : fmt::format("\\{:03}", static_cast<unsigned char>(octet));
        }
        text += '.';
    }
    if (text.empty()) return ".";
    return text.find('\\') == std::string::npos ? text : "'" + text + "'";
}

std::string dig_edns_options(const Edns& edns) {
    std::string words = fmt::format(" +edns={} +bufsize={} +nocookie", edns.version, edns.payload);
    if (edns.version != 0) words += " +noednsnegotiation";
    if (edns.dnssec_ok) words += " +dnssec";
    if (edns.flags != 0) words += fmt::format(" +ednsflags={:#06x}", edns.flags);
    for (const EdnsOption& option : edns.options) {
        words += fmt::format(" +ednsopt={}{}{}", option.code, option.data.empty() ? "" : ":", to_hex(option.data));
    }
    return words;
}

}  // namespace

std::string json_string(std::string_view text) {
    // nlohmann-json escapes the controls above U+001F, such as bidirectional overrides, only if it writes pure ASCII.
    const bool ascii_only = terminal_safe(text) != text;
    return nlohmann::json(text).dump(-1, ' ', ascii_only, nlohmann::json::error_handler_t::replace);
}

std::string to_json(const Value& value) {
    return std::visit([](const auto& held) { return json_of(held); }, value.variant());
}

std::string to_json(const Arguments& arguments) {
    std::string json = "{";
    for (const auto& [name, value] : arguments) {
        json += (json.size() > 1 ? "," : "") + json_string(name) + ":" + to_json(value);
    }
    return json + "}";
}

std::string dig_command(const Query& query, const IpAddress& server, std::uint16_t port) {
    std::string command = "dig @" + server.text();
    if (port != 53) command += fmt::format(" -p {}", port);
    command += " " + dig_name(query.spelling.empty() ? query.name.wire() : BytesView(query.spelling));
    if (query.rrclass != RrClass::in) command += " " + to_text(query.rrclass);
    command += " " + to_text(query.type);
    if (!query.recursion_desired) command += " +norecurse";
    command += query.edns ? dig_edns_options(*query.edns) : " +noedns";
    if (query.protocol == Protocol::tcp) command += " +tcp";
    if (query.keep_truncated) command += " +ignore";
    return command;
}

std::string dig_command(const Finding& finding, std::uint16_t port) {
    if (!finding.query) return {};
    for (const Server& server : finding.servers()) {
        if (!server.address.empty()) return dig_command(*finding.query, server.address, port);
    }
    return {};
}

}  // namespace zonewarden
