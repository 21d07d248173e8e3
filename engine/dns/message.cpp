#include "engine/dns/message.hpp"

#include <algorithm>
#include <array>

#include "engine/dns/record_wire.hpp"
#include "engine/dns/referral.hpp"

namespace zonewarden {
namespace {

constexpr unsigned dnssec_ok_bit = 0x8000;
constexpr std::size_t usual_query_size = 79;

constexpr std::array<std::pair<bool Message::*, unsigned>, 7> header_flags{{
    {&Message::qr, 0x8000},
    {&Message::aa, 0x0400},
    {&Message::tc, 0x0200},
    {&Message::rd, 0x0100},
    {&Message::ra, 0x0080},
    {&Message::ad, 0x0020},
    {&Message::cd, 0x0010},
}};

void read_question(WireReader& reader, Message& message) {
    WireReader again = reader;
    Question question{reader.name(), RrType{reader.u16()}, RrClass{reader.u16()}};
    if (!reader.ok()) return;
    if (WireReader(again).bytes(question.name.wire().size()) != question.name.wire()) {
        message.spelling = again.spelled_name();
    }
    message.question = std::move(question);
}

bool take_opt(const Record& opt, Message& message) {
    // RFC 6891, section 6.1.1: there is at most one.
    if (message.edns) return false;
    Edns edns{
        .version = static_cast<std::uint8_t>(opt.ttl >> 16U),
        .payload = static_cast<std::uint16_t>(opt.rrclass),
        .dnssec_ok = (opt.ttl & dnssec_ok_bit) != 0,
        .flags = static_cast<std::uint16_t>(opt.ttl & (dnssec_ok_bit - 1)),
    };
    WireReader options(opt.data);
    while (options.ok() && options.remaining() > 0) {
        const std::uint16_t code = options.u16();
        edns.options.push_back({code, Bytes(options.bytes(options.u16()))});
    }
    if (!options.ok() || edns.options.size() > Message::max_records) return false;
    message.rcode = static_cast<Rcode>((opt.ttl >> 24U) << 4U | static_cast<unsigned>(message.rcode));
    message.edns = std::move(edns);
    return true;
}

bool read_section(WireReader& reader, BytesView wire, std::size_t count, Message& message, Records& section) {
    constexpr std::size_t smallest_record = 11;
    section.reserve(std::min(count, reader.remaining() / smallest_record));
    for (; count > 0; --count) {
        Record record = read_record(reader, wire, message.question ? &message.question->name : nullptr);
        if (!reader.ok()) return false;
        if (record.type != RrType::opt || &section != &message.additional) {
            section.push_back(std::move(record));
        } else if (!take_opt(record, message)) {
            return false;
        }
    }
    return true;
}

Record make_opt(const Edns& edns, Rcode rcode) {
    Record opt{.type = RrType::opt, .rrclass = RrClass{edns.payload}};
    opt.ttl = (static_cast<unsigned>(rcode) >> 4U) << 24U | unsigned{edns.version} << 16U |
              (edns.dnssec_ok ? dnssec_ok_bit : 0U) | edns.flags;
    for (const EdnsOption& option : edns.options) {
        put_u16(opt.data, option.code);
        put_u16(opt.data, option.data.size());
        opt.data += option.data;
    }
    return opt;
}

class Compressor {
public:
    explicit Compressor(Bytes& out) : out_(out) {}

    // `wire` must outlive the compressor.
    void put_name(BytesView wire) {
        constexpr std::size_t max_pointer = 0x3FFF;
        while (wire.size() > 1) {
            const auto known = std::find_if(suffixes_.begin(), suffixes_.end(),
                                            [wire](const auto& suffix) { return suffix.first == wire; });
            if (known != suffixes_.end()) {
                put_u16(out_, 0xC000U | known->second);
                return;
            }
            if (out_.size() <= max_pointer) suffixes_.emplace_back(wire, out_.size());
            const std::size_t size = std::min<std::size_t>(static_cast<std::uint8_t>(wire.front()) + 1U, wire.size());
            out_ += wire.substr(0, size);
            wire.remove_prefix(size);
        }
        put_u8(out_, 0);
    }

    void put_record(const Record& record) {
        put_name(record.owner.wire());
        if (!record.as<Ns>()) {
            put_record_body(out_, record, record.ttl);
            return;
        }
        put_record_body(out_, {.type = record.type, .rrclass = record.rrclass}, record.ttl);
        const std::size_t start = out_.size();
        put_name(record.data);
        out_[start - 1] = static_cast<char>(out_.size() - start);
    }

private:
    Bytes& out_;
    std::vector<std::pair<BytesView, std::size_t>> suffixes_;
};

// The shape of a referral, whatever the AA flag says. RFC 2308, section 2.2: with an SOA record, it would be NODATA.
bool has_only_ns_set(const Message& message) {
    return message.rcode == Rcode::noerror && message.answer.empty() && message.authority.has(RrType::ns) &&
           !message.authority.has(RrType::soa);
}

}  // namespace

std::string to_text(Rcode rcode) {
    constexpr std::array<std::string_view, 24> names{
        "NOERROR", "FORMERR", "SERVFAIL", "NXDOMAIN",  "NOTIMP",  "REFUSED", "YXDOMAIN", "YXRRSET",
        "NXRRSET", "NOTAUTH", "NOTZONE",  "DSOTYPENI", "",        "",        "",         "",
        "BADVERS", "BADKEY",  "BADTIME",  "BADMODE",   "BADNAME", "BADALG",  "BADTRUNC", "BADCOOKIE",
    };
    const auto code = static_cast<std::size_t>(rcode);
    return code < names.size() && !names[code].empty() ? std::string(names[code]) : "RCODE" + std::to_string(code);
}

const EdnsOption* Edns::option(std::uint16_t code) const {
    const auto found =
        std::find_if(options.begin(), options.end(), [code](const EdnsOption& each) { return each.code == code; });
    return found == options.end() ? nullptr : &*found;
}

std::optional<Message> Message::parse(BytesView wire, std::size_t record_limit) {
    WireReader reader(wire);
    Message message{.id = reader.u16()};
    const unsigned flags = reader.u16();
    const std::size_t questions = reader.u16();
    const std::size_t answers = reader.u16();
    const std::size_t authorities = reader.u16();
    const std::size_t additionals = reader.u16();
    if (!reader.ok() || questions > 1) return std::nullopt;

    for (const auto& [flag, bit] : header_flags) message.*flag = (flags & bit) != 0;
    message.opcode = static_cast<std::uint8_t>(flags >> 11U & 15U);
    message.rcode = static_cast<Rcode>(flags & 15U);
    if (questions == 1) read_question(reader, message);
    const bool whole = reader.ok() && answers + authorities + additionals <= record_limit &&
                       read_section(reader, wire, answers, message, message.answer) &&
                       read_section(reader, wire, authorities, message, message.authority) &&
                       read_section(reader, wire, additionals, message, message.additional);
    if (!whole && !message.tc) return std::nullopt;
    return message;
}

Bytes Message::encode() const {
    unsigned flags = unsigned{opcode} << 11U | (static_cast<unsigned>(rcode) & 15U);
    for (const auto& [flag, bit] : header_flags) flags |= this->*flag ? bit : 0U;
    Bytes out;
    out.reserve(usual_query_size);
    put_u16(out, id);
    put_u16(out, flags);
    put_u16(out, question ? 1 : 0);
    put_u16(out, answer.size());
    put_u16(out, authority.size());
    put_u16(out, additional.size() + (edns ? 1 : 0));

    Compressor compressor(out);
    if (question) {
        const BytesView name = spelling.empty() ? question->name.wire() : BytesView(spelling);
        if (answer.empty() && authority.empty() && additional.empty()) {
            out += name;
        } else {
            compressor.put_name(name);
        }
        put_u16(out, static_cast<std::uint16_t>(question->type));
        put_u16(out, static_cast<std::uint16_t>(question->rrclass));
    }
    for (const Records* section : {&answer, &authority, &additional}) {
        for (const Record& record : *section) compressor.put_record(record);
    }
    if (edns) compressor.put_record(make_opt(*edns, rcode));
    return out;
}

const Name* Message::referral() const {
    const auto is_cname = [](const Record& record) {
        return record.type == RrType::cname || record.type == RrType::dname || record.type == RrType::rrsig;
    };
    if (rcode != Rcode::noerror || aa || !std::all_of(answer.begin(), answer.end(), is_cname)) return nullptr;
    const auto ns = std::find_if(authority.begin(), authority.end(),
                                 [](const Record& record) { return record.type == RrType::ns; });
    return ns == authority.end() ? nullptr : &ns->owner;
}

// For replies from the parent of `zone`, so the AA flag does not matter: the parent has no authority over that NS set.
bool Message::refers_to(const Name& zone) const {
    return (referral() != nullptr || has_only_ns_set(*this)) && authority.has(RrType::ns, zone);
}

const Name* referral_below(const Message& reply, const Name& asked) {
    if (reply.referral() == nullptr && !has_only_ns_set(reply)) return nullptr;
    const auto ns = std::find_if(reply.authority.begin(), reply.authority.end(),
                                 [](const Record& record) { return record.type == RrType::ns; });
    return ns->owner.is_below(asked) ? &ns->owner : nullptr;
}

}  // namespace zonewarden
