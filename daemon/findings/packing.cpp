#include "daemon/findings/packing.hpp"

#include <mutex>
#include <set>

namespace zonewarden {
namespace {

enum class PackedType : std::uint8_t { number, text, numbers, texts, addresses, servers };

}  // namespace

Packer& Packer::number(std::uint64_t value) {
    for (; value >= 0x80; value >>= 7U) put_u8(bytes_, value | 0x80U);
    put_u8(bytes_, value);
    return *this;
}

Packer& Packer::text(BytesView value) {
    number(value.size());
    bytes_ += value;
    return *this;
}

Packer& Packer::name(const Name& value) {
    bytes_ += value.wire();
    return *this;
}

Packer& Packer::server(const Server& value) { return name(value.ns).text(value.address.bytes()); }

Packer& Packer::servers(const Servers& values) {
    number(values.size());
    for (const Server& each : values) server(each);
    return *this;
}

void Packer::value(const Value& held) {
    const auto start = [this](PackedType type) -> Packer& { return number(static_cast<std::uint64_t>(type)); };
    if (const auto* one_number = held.get<std::int64_t>()) {
        start(PackedType::number).number(static_cast<std::uint64_t>(*one_number));
    } else if (const auto* one_text = held.get<std::string>()) {
        start(PackedType::text).text(*one_text);
    } else if (const auto* numbers = held.get<Value::Numbers>()) {
        start(PackedType::numbers).number(numbers->size());
        for (const std::int64_t each : *numbers) number(static_cast<std::uint64_t>(each));
    } else if (const auto* texts = held.get<Value::Texts>()) {
        start(PackedType::texts).number(texts->size());
        for (const std::string& each : *texts) text(each);
    } else if (const auto* addresses = held.get<Addresses>()) {
        start(PackedType::addresses).number(addresses->size());
        for (const IpAddress& each : *addresses) text(each.bytes());
    } else {
        start(PackedType::servers).servers(std::get<Servers>(held.variant()));
    }
}

Packer& Packer::arguments(const Arguments& values) {
    number(values.size());
    for (const Argument& argument : values) text(argument.name).value(argument.value);
    return *this;
}

Packer& Packer::query(const Query& value) {
    name(value.name).number(static_cast<std::uint16_t>(value.type)).number(static_cast<std::uint16_t>(value.rrclass));
    number(value.protocol == Protocol::tcp ? 1 : 0).number(value.recursion_desired ? 1 : 0);
    number(value.keep_truncated ? 1 : 0).text(value.spelling).number(value.edns ? 1 : 0);
    if (!value.edns) return *this;
    number(value.edns->version).number(value.edns->payload).number(value.edns->dnssec_ok ? 1 : 0);
    number(value.edns->flags).number(value.edns->options.size());
    for (const EdnsOption& option : value.edns->options) number(option.code).text(option.data);
    return *this;
}

std::size_t Unpacker::count() {
    const std::uint64_t claimed = number();
    if (claimed <= reader_.remaining()) return claimed;
    reader_.bytes(claimed);  // fails, as every item takes at least one octet
    return 0;
}

BytesView Unpacker::text() { return reader_.bytes(number()); }

IpAddress Unpacker::address() { return IpAddress::from_bytes(text()).value_or(IpAddress()); }

Server Unpacker::server() { return {name(), address()}; }

Servers Unpacker::servers() {
    Servers result(count());
    for (Server& each : result) each = server();
    return result;
}

Value Unpacker::value() {
    switch (static_cast<PackedType>(number())) {
        case PackedType::number: return number();
        case PackedType::text: return text();
        case PackedType::numbers: {
            Value::Numbers numbers(count());
            for (std::int64_t& each : numbers) each = static_cast<std::int64_t>(number());
            return numbers;
        }
        case PackedType::texts: {
            Value::Texts texts(count());
            for (std::string& each : texts) each = text();
            return texts;
        }
        case PackedType::addresses: {
            Addresses addresses(count());
            for (IpAddress& each : addresses) each = address();
            return addresses;
        }
        case PackedType::servers: return servers();
    }
    reader_.bytes(reader_.remaining() + 1);
    return "";
}

Arguments Unpacker::arguments() {
    Arguments result;
    for (std::size_t left = count(); left > 0; --left) result.push_back({interned(text()), value()});
    return result;
}

Query Unpacker::query() {
    Query result(name(), RrType{});
    result.type = static_cast<RrType>(number());
    result.rrclass = static_cast<RrClass>(number());
    result.protocol = number() != 0 ? Protocol::tcp : Protocol::udp;
    result.recursion_desired = number() != 0;
    result.keep_truncated = number() != 0;
    result.spelling = text();
    if (number() == 0) return result;
    Edns& edns = result.edns.emplace();
    edns.version = static_cast<std::uint8_t>(number());
    edns.payload = static_cast<std::uint16_t>(number());
    edns.dnssec_ok = number() != 0;
    edns.flags = static_cast<std::uint16_t>(number());
    edns.options.resize(count());
    for (EdnsOption& option : edns.options) option = {static_cast<std::uint16_t>(number()), Bytes(text())};
    return result;
}

std::string_view interned(std::string_view text) {
    static std::mutex mutex;
    static std::set<std::string, std::less<>> texts;
    const std::scoped_lock lock(mutex);
    const auto found = texts.find(text);
    return found != texts.end() ? *found : *texts.emplace(text).first;
}

}  // namespace zonewarden
