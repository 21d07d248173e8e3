#include "engine/dns/record.hpp"

#include <algorithm>
#include <stdexcept>
#include <tuple>

#include "engine/dns/ldns.hpp"
#include "engine/dns/record_wire.hpp"
#include "engine/dns/server.hpp"

namespace zonewarden {

std::string to_text(RrType type) {
    if (type == RrType::nxname) return "NXNAME";
    return take_text(ldns_rr_type2str(static_cast<ldns_rr_type>(type)));
}

std::optional<RrType> parse_rrtype(std::string_view text) {
    const auto type = static_cast<RrType>(ldns_get_rr_type_by_name(std::string(text).c_str()));
    // ldns reads "TYPE1x" and "TYPE65537" as type 1.
    const std::string upper = to_upper(text);
    const bool exact = upper == to_text(type) || upper == "TYPE" + std::to_string(static_cast<unsigned>(type));
    return exact && type != RrType{} ? std::optional(type) : std::nullopt;
}

std::string to_text(RrClass rrclass) {
    switch (rrclass) {
        case RrClass::in: return "IN";
        case RrClass::ch: return "CH";
        case RrClass::any: return "ANY";
    }
    return "CLASS" + std::to_string(static_cast<unsigned>(rrclass));
}

Record Record::parse(std::string_view line, const Name& origin) {
    constexpr std::uint32_t default_ttl = 3600;
    const LdnsPtr<ldns_rdf> base(
        ldns_dname_new_frm_data(static_cast<std::uint16_t>(origin.wire().size()), origin.wire().data()));
    ldns_rr* parsed = nullptr;
    ldns_status status = ldns_rr_new_frm_str(&parsed, std::string(line).c_str(), default_ttl, base.get(), nullptr);
    const LdnsPtr<ldns_rr> owned(parsed);
    const LdnsPtr<ldns_buffer> wire(ldns_buffer_new(512));
    if (status == LDNS_STATUS_OK) status = ldns_rr2buffer_wire(wire.get(), parsed, LDNS_SECTION_ANSWER);
    if (status != LDNS_STATUS_OK) {
        throw std::invalid_argument(std::string(ldns_get_errorstr_by_id(status)) + ": " + printable(line));
    }
    WireReader reader(content_of(*wire));
    Record record = read_record(reader, content_of(*wire));
    if (!reader.finished()) throw std::invalid_argument("not a valid record: " + printable(line));
    return record;
}

std::string Record::text() const {
    return (owner.is_root() ? "" : owner.text()) + ". " + std::to_string(ttl) + ' ' + to_text(rrclass) + ' ' +
           to_text(type) + ' ' + data_text();
}

std::string Record::data_text() const {
    // ldns needs memory in the square of the number of fields, so long data is shown in RFC 3597's form.
    constexpr std::size_t max_decoded_size = 2048;
    Bytes wire(1, '\0');
    put_record_body(wire, *this, ttl);
    ldns_rr* parsed = nullptr;
    std::size_t position = 0;
    if (data.empty() || data.size() > max_decoded_size ||
        ldns_wire2rr(&parsed, octets_of(wire), wire.size(), &position, LDNS_SECTION_ANSWER) != LDNS_STATUS_OK) {
        return "\\# " + std::to_string(data.size()) + (data.empty() ? "" : ' ' + to_hex(data));
    }
    const LdnsPtr<ldns_rr> owned(parsed);
    std::string text;
    for (std::size_t field = 0; field < ldns_rr_rd_count(parsed); ++field) {
        text += (field == 0 ? "" : " ") + take_text(ldns_rdf2str(ldns_rr_rdf(parsed, field)));
    }
    if (text.ends_with(' ')) text.pop_back();
    return text;
}

bool Record::operator==(const Record& other) const {
    return type == other.type && rrclass == other.rrclass && owner == other.owner && data == other.data;
}

std::strong_ordering Record::operator<=>(const Record& other) const {
    return std::tie(owner, type, rrclass, data) <=> std::tie(other.owner, other.type, other.rrclass, other.data);
}

bool Records::has(RrType type) const {
    return std::ranges::any_of(*this, [type](const Record& record) { return record.type == type; });
}

bool Records::has(RrType type, const Name& owner) const {
    return std::ranges::any_of(*this,
                               [&](const Record& record) { return record.type == type && record.owner == owner; });
}

std::size_t Records::count(RrType type) const {
    return static_cast<std::size_t>(std::ranges::count(*this, type, &Record::type));
}

Records Records::of(RrType type) const {
    Records found;
    found.reserve(count(type));
    std::ranges::copy_if(*this, std::back_inserter(found),
                         [type](const Record& record) { return record.type == type; });
    return found;
}

Records Records::rrset(RrType type, const Name& owner) const {
    Records found;
    found.reserve(count(type));
    std::ranges::copy_if(*this, std::back_inserter(found),
                         [&](const Record& record) { return record.type == type && record.owner == owner; });
    sort_unique(found);
    return found;
}

}  // namespace zonewarden
