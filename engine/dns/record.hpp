#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "engine/dns/name.hpp"

namespace zonewarden {

enum class RrType : std::uint16_t {
    a = 1,
    ns = 2,
    cname = 5,
    soa = 6,
    ptr = 12,
    mx = 15,
    txt = 16,
    aaaa = 28,
    srv = 33,
    dname = 39,
    opt = 41,
    ds = 43,
    rrsig = 46,
    nsec = 47,
    dnskey = 48,
    nsec3 = 50,
    nsec3param = 51,
    cds = 59,
    cdnskey = 60,
    csync = 62,
    zonemd = 63,
    spf = 99,
    nxname = 128,
    tsig = 250,
    axfr = 252,
    any = 255,
    caa = 257,
};

enum class RrClass : std::uint16_t { in = 1, ch = 3, any = 255 };

// "SOA", or "TYPE999".
std::string to_text(RrType type);
std::string to_text(RrClass rrclass);
// A mnemonic in any letter case, or "TYPE999".
std::optional<RrType> parse_rrtype(std::string_view text);

struct Record {
    // One line of a zone file. Throws std::invalid_argument with the cause.
    static Record parse(std::string_view line, const Name& origin = {});
    std::string text() const;
    std::string data_text() const;

    // The typed data (see rdata.hpp), or nothing for another type or malformed data.
    template <class Data>
    std::optional<Data> as() const {
        return type == Data::type ? Data::decode(data) : std::nullopt;
    }

    // The TTL takes no part: it does not make data differ.
    bool operator==(const Record& other) const;
    std::strong_ordering operator<=>(const Record& other) const;

    Name owner;
    RrType type{};
    RrClass rrclass = RrClass::in;
    std::uint32_t ttl = 0;
    Bytes data;  // canonical form (RFC 4034, section 6.2): names uncompressed and in lower case
};

// A section of a message, or part of one.
class Records : public std::vector<Record> {
public:
    using std::vector<Record>::vector;

    bool has(RrType type) const;
    bool has(RrType type, const Name& owner) const;
    // In the order sent, duplicates included.
    Records of(RrType type) const;
    // Sorted and without duplicates, so that two sets compare with ==.
    Records rrset(RrType type, const Name& owner) const;

    // The well-formed data of one type, in the order sent.
    template <class Data>
    std::vector<Data> get() const {
        return collect<Data>(nullptr);
    }
    template <class Data>
    std::vector<Data> get(const Name& owner) const {
        return collect<Data>(&owner);
    }

private:
    std::size_t count(RrType type) const;

    template <class Data>
    std::vector<Data> collect(const Name* owner) const {
        std::vector<Data> found;
        found.reserve(count(Data::type));
        for (const Record& record : *this) {
            if (record.type != Data::type || (owner != nullptr && record.owner != *owner)) continue;
            if (auto data = Data::decode(record.data)) found.push_back(std::move(*data));
        }
        return found;
    }
};

}  // namespace zonewarden
