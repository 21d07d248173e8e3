#include "daemon/schedule/pulse_entry.hpp"

#include "daemon/findings/packing.hpp"

namespace zonewarden {

Bytes pack_baseline(const PulseBaseline& baseline) {
    Packer packer;
    packer.number(static_cast<std::uint64_t>(baseline.signature_expiry.time_since_epoch().count()));
    packer.number(baseline.targets.size());
    for (const auto& [address, state] : baseline.targets) {
        packer.text(address.bytes()).number(static_cast<std::uint64_t>(state));
    }
    packer.number(baseline.keys.size());
    for (const Dnskey& key : baseline.keys) packer.text(key.encode());
    packer.number(baseline.failing.size());
    for (const auto& [address, query, with_signatures, digest] : baseline.failing) {
        packer.text(address.bytes()).query(query).number(with_signatures ? 1 : 0).number(digest);
    }
    return packer.bytes();
}

PulseBaseline unpack_baseline(BytesView packed) {
    Unpacker unpacker(packed);
    bool addresses_valid = true;
    const auto address = [&] {
        const auto parsed = IpAddress::from_bytes(unpacker.text());
        addresses_valid = addresses_valid && parsed;
        return parsed.value_or(IpAddress());
    };
    PulseBaseline baseline;
    baseline.signature_expiry = WallTime(std::chrono::seconds(static_cast<std::int64_t>(unpacker.number())));
    baseline.targets.resize(unpacker.count());
    for (auto& target : baseline.targets) target = {address(), static_cast<SoaState>(unpacker.number())};
    baseline.keys.resize(unpacker.count());
    for (Dnskey& key : baseline.keys) key = Dnskey::decode(unpacker.text()).value_or(Dnskey());
    for (std::size_t left = unpacker.count(); left > 0; --left) {
        baseline.failing.push_back({address(), unpacker.query(), unpacker.number() != 0, unpacker.number()});
    }
    return unpacker.intact() && addresses_valid ? baseline : PulseBaseline();
}

}  // namespace zonewarden
