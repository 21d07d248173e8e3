#include "engine/dns/record_wire.hpp"

namespace zonewarden {
namespace {

struct EmbeddedNames {
    std::size_t offset = 0;
    unsigned count = 0;
};

// Where the names are in the types that may be compressed or are signed in lower case. NSEC's is neither (RFC 6840).
EmbeddedNames embedded_names(RrType type, WireReader data) {
    switch (type) {
        case RrType::ns:
        case RrType::cname:
        case RrType::ptr:
        case RrType::dname: return {0, 1};
        case RrType::soa: return {0, 2};
        case RrType::mx: return {2, 1};
        case RrType::srv: return {6, 1};
        case RrType::rrsig: return {18, 1};
        default: break;
    }
    // The rest of the list in RFC 4034, section 6.2.
    switch (static_cast<std::uint16_t>(type)) {
        case 3:                   // MD
        case 4:                   // MF
        case 7:                   // MB
        case 8:                   // MG
        case 9:                   // MR
        case 30: return {0, 1};   // NXT
        case 14:                  // MINFO
        case 17: return {0, 2};   // RP
        case 18:                  // AFSDB
        case 21:                  // RT
        case 36: return {2, 1};   // KX
        case 24: return {18, 1};  // SIG
        case 26: return {2, 2};   // PX
        case 35: {                // NAPTR: two numbers and three strings come first
            const std::size_t start = data.offset();
            data.u32();
            for (int strings = 0; strings < 3; ++strings) data.counted_string();
            return {data.offset() - start, 1};
        }
        default: return {};
    }
}

Bytes canonical_data(RrType type, BytesView up_to_data_end, std::size_t start) {
    WireReader reader(up_to_data_end, start);
    const auto [offset, count] = embedded_names(type, reader);
    if (count == 0) return Bytes(up_to_data_end.substr(start));
    const BytesView before = reader.bytes(offset);
    const Name first = reader.name();
    const Name second = count == 2 ? reader.name() : Name();
    const BytesView second_wire = count == 2 ? second.wire() : BytesView();
    const BytesView after = reader.rest();
    Bytes data;  // if it stays empty, it decodes as none of these types
    if (!reader.ok()) return data;
    data.reserve(before.size() + first.wire().size() + second_wire.size() + after.size());
    data.append(before).append(first.wire()).append(second_wire).append(after);
    return data;
}

}  // namespace

Record read_record(WireReader& reader, BytesView message, const Name* question) {
    // Most owners are just a pointer to the question's name.
    constexpr std::uint16_t pointer_to_question = 0xC00C;
    const bool is_question = question != nullptr && WireReader(reader).u16() == pointer_to_question;
    if (is_question) reader.u16();
    Record record{.owner = is_question ? *question : reader.name()};
    record.type = RrType{reader.u16()};
    record.rrclass = RrClass{reader.u16()};
    record.ttl = reader.u32();
    const std::size_t size = reader.bytes(reader.u16()).size();
    if (reader.ok()) {
        record.data = canonical_data(record.type, message.substr(0, reader.offset()), reader.offset() - size);
    }
    return record;
}

void put_record_body(Bytes& out, const Record& record, std::uint32_t ttl) {
    put_u16(out, static_cast<std::uint16_t>(record.type));
    put_u16(out, static_cast<std::uint16_t>(record.rrclass));
    put_u32(out, ttl);
    put_u16(out, record.data.size());
    out += record.data;
}

}  // namespace zonewarden
