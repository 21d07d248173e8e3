#include "engine/audit/summary.hpp"

namespace zonewarden {
namespace {

constexpr std::uint8_t summary_format = 1;

void put_blob(Bytes& out, BytesView blob) {
    blob = blob.substr(0, 0xFFFF);
    put_u16(out, blob.size());
    out += blob;
}

BytesView read_blob(WireReader& reader) { return reader.bytes(reader.u16()); }

void put_tally(Bytes& out, const Tally& tally) {
    put_u32(out, tally.count);
    put_u8(out, tally.examples.size());
    for (const std::string& example : tally.examples) put_blob(out, example);
}

Tally read_tally(WireReader& reader) {
    Tally tally{.count = reader.u32()};
    for (unsigned left = reader.u8(); left > 0; --left) tally.examples.emplace_back(read_blob(reader));
    return tally;
}

}  // namespace

Bytes ContentSummary::encode() const {
    Bytes out;
    put_u8(out, summary_format);
    put_u32(out, serial);
    put_u32(out, records);
    put_u32(out, unsigned_records);
    put_u8(out, has_keys ? 1 : 0);
    put_u8(out, has_zonemd ? 1 : 0);
    put_u32(out, valid_signatures);
    put_u32(out, static_cast<std::size_t>(earliest_expiry.value_or(WallTime()).time_since_epoch().count()));
    put_u8(out, key_signing_keys.size());
    for (const Dnskey& key : key_signing_keys) put_blob(out, key.encode());
    put_u8(out, faults.size());
    for (const auto& [fault, tally] : faults) {
        put_u8(out, static_cast<std::uint8_t>(fault));
        put_tally(out, tally);
    }
    put_blob(out, read_error);
    put_u8(out, targets.size());
    for (const Target& target : targets) {
        out.append(target.name.wire()).append(target.owner.wire());
        put_u16(out, static_cast<std::uint16_t>(target.type));
    }
    put_u8(out, differing_servers.size());
    for (const Server& server : differing_servers) put_blob(out += server.ns.wire(), server.address.bytes());
    return out;
}

std::optional<ContentSummary> ContentSummary::decode(BytesView encoded) {
    WireReader reader(encoded);
    if (reader.u8() != summary_format) return std::nullopt;
    ContentSummary summary;
    summary.serial = reader.u32();
    summary.records = reader.u32();
    summary.unsigned_records = reader.u32();
    summary.has_keys = reader.u8() != 0;
    summary.has_zonemd = reader.u8() != 0;
    summary.valid_signatures = reader.u32();
    if (const std::uint32_t expiry = reader.u32()) summary.earliest_expiry = WallTime(std::chrono::seconds(expiry));
    for (unsigned left = reader.u8(); left > 0; --left) {
        summary.key_signing_keys.push_back(Dnskey::decode(read_blob(reader)).value_or(Dnskey()));
    }
    for (unsigned left = reader.u8(); left > 0; --left) {
        const ZoneFault fault{reader.u8()};
        summary.faults[fault] = read_tally(reader);
    }
    summary.read_error = read_blob(reader);
    for (unsigned left = reader.u8(); left > 0; --left) {
        summary.targets.push_back({reader.name(), reader.name(), RrType{reader.u16()}});
    }
    for (unsigned left = reader.u8(); left > 0; --left) {
        summary.differing_servers.push_back(
            {reader.name(), IpAddress::from_bytes(read_blob(reader)).value_or(IpAddress())});
    }
    return reader.finished() ? std::optional(std::move(summary)) : std::nullopt;
}

}  // namespace zonewarden
