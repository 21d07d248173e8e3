#include "engine/testcases/names/values.hpp"

#include <algorithm>
#include <stdexcept>

#include "engine/base/containers.hpp"
#include "engine/dns/rdata.hpp"
#include "engine/zonefile/rdata_parser.hpp"

namespace zonewarden::names {
namespace {

bool is_text_type(RrType type) { return type == RrType::txt || type == RrType::spf; }

// For the names that the canonical form leaves as they were written (RFC 6840, section 5.1).
Bytes with_lower_case_name(const Bytes& data, std::size_t offset) {
    WireReader reader(data);
    Bytes result(reader.bytes(offset));
    result += reader.name().wire();
    result += reader.rest();
    return reader.ok() ? result : data;
}

// RFC 8659, section 4.1.
Bytes with_lower_case_tag(const Bytes& caa) {
    WireReader reader(caa);
    reader.u8();
    const BytesView tag = reader.counted_string();
    return reader.ok() ? Bytes(caa).replace(2, tag.size(), to_lower(tag)) : caa;
}

}  // namespace

Bytes value_of(const Record& record) {
    const RrType type = record.type;
    if (is_text_type(type)) return Txt::decode(record.data).value_or(Txt{record.data}).joined;
    if (type == svcb_type || type == https_type) return with_lower_case_name(record.data, 2);
    if (type == RrType::nsec) return with_lower_case_name(record.data, 0);
    return type == RrType::caa ? with_lower_case_tag(record.data) : record.data;
}

std::vector<Bytes> values_of(const Records& records) {
    std::vector<Bytes> values;
    values.reserve(records.size());
    for (const Record& record : records) values.push_back(value_of(record));
    sort_unique(values);
    return values;
}

Bytes parse_value(RrType type, std::string_view text) {
    if (is_text_type(type) && !text.starts_with('"')) return Bytes(text);

    std::string line(text);
    std::replace(line.begin(), line.end(), '\n', ' ');
    zonefile::Tokenizer tokenizer;
    if (!tokenizer.add_line(line)) throw std::invalid_argument("a parenthesis is not closed");
    Record record{.type = type};
    zonefile::parse_rdata(record.data, type, tokenizer.tokens(), Name().wire());
    return value_of(record);
}

std::string value_text(RrType type, BytesView value) {
    if (is_text_type(type)) return '"' + printable(value) + '"';
    return Record{.type = type, .data = Bytes(value)}.data_text();
}

}  // namespace zonewarden::names
