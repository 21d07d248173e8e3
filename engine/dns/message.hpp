#pragma once

#include "engine/dns/rdata.hpp"

namespace zonewarden {

// The full 12-bit code: the header's four bits and the OPT record's eight.
enum class Rcode : std::uint16_t {
    noerror = 0,
    formerr = 1,
    servfail = 2,
    nxdomain = 3,
    notimp = 4,
    refused = 5,
    notauth = 9,
    badvers = 16,
    badcookie = 23,
};

std::string to_text(Rcode rcode);

struct EdnsOption {
    std::uint16_t code = 0;
    Bytes data;
    bool operator==(const EdnsOption&) const = default;
};

struct Edns {
    const EdnsOption* option(std::uint16_t code) const;
    bool operator==(const Edns&) const = default;

    std::uint8_t version = 0;
    std::uint16_t payload = 512;
    bool dnssec_ok = false;
    std::uint16_t flags = 0;  // the 15 bits other than DO
    std::vector<EdnsOption> options;
};

struct Question {
    Name name;
    RrType type{};
    RrClass rrclass = RrClass::in;
    bool operator==(const Question&) const = default;
};

struct Message {
    static constexpr std::size_t header_size = 12;
    // A 64 KB message can hold 5,000 records; the largest honest replies to our questions have about 100.
    static constexpr std::size_t max_records = 1000;

    // Nothing if the message is malformed. A record with bad data is kept, and so is what a truncated message has.
    static std::optional<Message> parse(BytesView wire, std::size_t record_limit = max_records);
    // Owner names and NS targets are compressed.
    Bytes encode() const;

    // NOERROR with the AA flag.
    bool is_authoritative() const { return rcode == Rcode::noerror && aa; }
    // NOERROR or NXDOMAIN with the AA flag: a final answer, positive or negative.
    bool is_definite() const { return aa && (rcode == Rcode::noerror || rcode == Rcode::nxdomain); }
    // The zone that this refers to: NOERROR, no AA, NS records in authority, nothing but CNAMEs in answer.
    const Name* referral() const;
    bool refers_to(const Name& zone) const;

    std::uint16_t id = 0;
    std::uint8_t opcode = 0;
    bool qr = false;
    bool aa = false;
    bool tc = false;
    bool rd = false;
    bool ra = false;
    bool ad = false;
    bool cd = false;
    Rcode rcode = Rcode::noerror;
    std::optional<Question> question;
    Bytes spelling;  // the question's name in wire form with its letter case; empty means lower case
    Records answer;
    Records authority;
    Records additional;  // without the OPT record
    std::optional<Edns> edns;
};

}  // namespace zonewarden
