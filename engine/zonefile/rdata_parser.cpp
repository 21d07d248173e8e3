#include "engine/zonefile/rdata_parser.hpp"

#include <sys/socket.h>

#include <algorithm>
#include <stdexcept>

#include "engine/base/containers.hpp"
#include "engine/dns/rdata.hpp"
#include "engine/dns/record_wire.hpp"
#include "engine/zonefile/fields.hpp"

namespace zonewarden::zonefile {
namespace {

constexpr std::size_t max_rdata_size = 0xFFFF;

enum class Field : std::uint8_t {
    u8,
    u16,
    u32,
    period,
    time,
    algorithm,
    rrtype,
    ipv4,
    ipv6,
    name,
    name_as_written,  // not put in lower case for signing (RFC 6840, section 5.1)
    string,
    uncounted_string,
    salt,
    hash,
    // These take all the tokens that are left.
    strings,
    hex,
    base64,
    bitmap,
};

struct Layout {
    std::string_view mnemonic;
    RrType type;
    std::vector<Field> fields;
};

// The types that are read here, the most frequent first. ldns reads the others.
const std::vector<Layout>& layouts() {
    using enum Field;
    static const std::vector<Layout> table{
        {"RRSIG", RrType::rrsig, {rrtype, algorithm, u8, period, time, time, u16, name, base64}},
        {"A", RrType::a, {ipv4}},
        {"NS", RrType::ns, {name}},
        {"AAAA", RrType::aaaa, {ipv6}},
        {"NSEC", RrType::nsec, {name_as_written, bitmap}},
        {"NSEC3", RrType::nsec3, {u8, u8, u16, salt, hash, bitmap}},
        {"DS", RrType::ds, {u16, algorithm, u8, hex}},
        {"CNAME", RrType::cname, {name}},
        {"PTR", RrType::ptr, {name}},
        {"TXT", RrType::txt, {strings}},
        {"MX", RrType::mx, {u16, name}},
        {"SRV", RrType::srv, {u16, u16, u16, name}},
        {"SOA", RrType::soa, {name, name, u32, period, period, period, period}},
        {"CAA", RrType::caa, {u8, string, uncounted_string}},
        {"CDNSKEY", RrType::cdnskey, {u16, u8, algorithm, base64}},
        {"CDS", RrType::cds, {u16, algorithm, u8, hex}},
        {"CSYNC", RrType::csync, {u32, u16, bitmap}},
        {"DHCID", RrType{49}, {base64}},
        {"DNAME", RrType::dname, {name}},
        {"DNSKEY", RrType::dnskey, {u16, u8, algorithm, base64}},
        {"HINFO", RrType{13}, {string, string}},
        {"NAPTR", RrType{35}, {u16, u16, string, string, string, name}},
        {"NSEC3PARAM", RrType::nsec3param, {u8, u8, u16, salt}},
        {"OPENPGPKEY", RrType{61}, {base64}},
        {"RESINFO", RrType{261}, {strings}},
        {"SMIMEA", RrType{53}, {u8, u8, u8, hex}},
        {"SPF", RrType::spf, {strings}},
        {"SSHFP", RrType{44}, {u8, u8, hex}},
        {"TLSA", RrType{52}, {u8, u8, u8, hex}},
        {"URI", RrType{256}, {u16, u16, uncounted_string}},
        {"WALLET", RrType{262}, {strings}},
        {"ZONEMD", RrType::zonemd, {u32, u8, u8, hex}},
    };
    return table;
}

void put_counted(Bytes& out, BytesView octets, std::string_view text) {
    if (octets.size() > 0xFF) refuse(text, "has more than 255 octets");
    put_u8(out, octets.size());
    out += octets;
}

void put_single_field(Bytes& out, Field field, const Token& token, BytesView origin) {
    const std::string_view text = token.text;
    switch (field) {
        case Field::u8: return put_u8(out, parse_unsigned(text, 0xFF));
        case Field::u16: return put_u16(out, parse_unsigned(text, 0xFFFF));
        case Field::u32: return put_u32(out, parse_unsigned(text, 0xFFFFFFFF));
        case Field::period: return put_u32(out, parse_period(text));
        case Field::time: return put_u32(out, parse_signature_time(text));
        case Field::algorithm: return put_u8(out, parse_algorithm(text));
        case Field::rrtype: return put_u16(out, static_cast<std::uint16_t>(parse_type(text)));
        case Field::ipv4: return put_address(out, text, AF_INET);
        case Field::ipv6: return put_address(out, text, AF_INET6);
        case Field::name_as_written: return put_name(out, text, origin);
        case Field::name: {
            const std::size_t start = out.size();
            put_name(out, text, origin);
            for (char& octet : std::span(out).subspan(start)) octet = to_lower_letter(octet);
            return;
        }
        case Field::salt: {
            Bytes salt;
            if (text != "-") put_hex(salt, {&token, 1});
            return put_counted(out, salt, text);
        }
        case Field::hash: {
            const auto hash = from_base32hex(text);
            if (!hash) refuse(text, "is not a hash in base32hex");
            return put_counted(out, *hash, text);
        }
        case Field::uncounted_string: return put_unescaped(out, text);
        default: return put_character_string(out, text);
    }
}

void put_last_field(Bytes& out, Field field, Tokens tokens) {
    if (field == Field::hex) return put_hex(out, tokens);
    if (field == Field::base64) return put_base64(out, tokens);
    if (field == Field::strings) {
        for (const Token& token : tokens) put_character_string(out, token.text);
        return;
    }
    std::vector<RrType> types;
    types.reserve(tokens.size());
    for (const Token& token : tokens) types.push_back(parse_type(token.text));
    sort_unique(types);
    put_type_bitmap(out, types);
}

void put_fields(Bytes& out, const Layout& layout, Tokens tokens, BytesView origin) {
    for (const Field field : layout.fields) {
        if (tokens.empty() && field != Field::bitmap) {
            throw std::invalid_argument("the " + std::string(layout.mnemonic) + " record has too few fields");
        }
        if (field >= Field::strings) return put_last_field(out, field, tokens);
        put_single_field(out, field, tokens.front(), origin);
        tokens = tokens.subspan(1);
    }
    if (!tokens.empty()) {
        refuse(tokens.front().text, "follows the last field of the " + std::string(layout.mnemonic) + " record");
    }
}

bool is_well_formed(RrType type, BytesView data) {
    switch (type) {
        case RrType::a: return data.size() == 4;
        case RrType::aaaa: return data.size() == 16;
        case RrType::ns:
        case RrType::cname:
        case RrType::dname:
        case RrType::ptr: return Ns::decode(data).has_value();
        case RrType::soa: return Soa::decode(data).has_value();
        case RrType::mx: return Mx::decode(data).has_value();
        case RrType::txt: return Txt::decode(data).has_value();
        case RrType::ds: return Ds::decode(data).has_value();
        case RrType::dnskey: return Dnskey::decode(data).has_value();
        case RrType::rrsig: return Rrsig::decode(data).has_value();
        case RrType::nsec: return Nsec::decode(data).has_value();
        case RrType::nsec3: return Nsec3::decode(data).has_value();
        case RrType::nsec3param: return Nsec3Param::decode(data).has_value();
        default: return true;
    }
}

// RFC 3597, section 5. `tokens` are those after the \#.
Bytes generic_rdata(RrType type, Tokens tokens) {
    if (tokens.empty()) refuse("\\#", "needs the length of the data");
    const std::size_t size = parse_unsigned(tokens.front().text, max_rdata_size);
    Record record{.type = type};
    put_hex(record.data, tokens.subspan(1));
    if (record.data.size() != size) {
        throw std::invalid_argument("the data has " + std::to_string(record.data.size()) + " octets, not " +
                                    std::to_string(size));
    }
    // Reading it back puts the names in it in lower case.
    Bytes wire(1, '\0');
    put_record_body(wire, record, 0);
    WireReader reader(wire);
    Bytes data = read_record(reader, wire).data;
    if (data.size() != size || !is_well_formed(type, data)) {
        throw std::invalid_argument("the data is not that of a valid " + to_text(type) + " record");
    }
    return data;
}

Bytes rdata_by_ldns(RrType type, Tokens tokens, BytesView origin) {
    const std::string mnemonic = to_text(type);
    if (mnemonic.starts_with("TYPE")) refuse(mnemonic, "needs its data in the form \\# LENGTH HEX (RFC 3597)");
    std::string line = ". 0 IN " + mnemonic;
    for (const Token& token : tokens) {
        const std::string_view quote = token.quoted ? "\"" : "";
        line.append(" ").append(quote).append(token.text).append(quote);
    }
    // ldns would cut a longer line short without an error.
    if (line.size() > max_rdata_size) throw std::invalid_argument("the " + mnemonic + " record is too long");
    try {
        return Record::parse(line, WireReader(origin).name()).data;
    } catch (const std::invalid_argument& error) {
        const std::string_view cause = error.what();
        throw std::invalid_argument("the " + mnemonic +
                                    " record is not valid: " + std::string(cause.substr(0, cause.find(": . 0 IN"))));
    }
}

}  // namespace

RrType parse_type(std::string_view text) {
    for (const Layout& layout : layouts()) {
        if (is_keyword(text, layout.mnemonic)) return layout.type;
    }
    const auto type = parse_rrtype(text);
    if (!type) refuse(text, "is not a record type");
    return *type;
}

void parse_rdata(Bytes& data, RrType type, Tokens tokens, BytesView origin) {
    data.clear();
    const auto layout =
        std::find_if(layouts().begin(), layouts().end(), [type](const Layout& each) { return each.type == type; });
    if (!tokens.empty() && !tokens.front().quoted && tokens.front().text == "\\#") {
        data = generic_rdata(type, tokens.subspan(1));
    } else if (layout != layouts().end()) {
        put_fields(data, *layout, tokens, origin);
    } else {
        data = rdata_by_ldns(type, tokens, origin);
    }
    if (data.size() > max_rdata_size) throw std::invalid_argument("the record has more than 65535 octets of data");
}

}  // namespace zonewarden::zonefile
