#include "engine/audit/public_key.hpp"

#include <openssl/core_names.h>
#include <openssl/err.h>
#include <openssl/evp.h>

#include <array>

namespace zonewarden::audit {
namespace {

const unsigned char* unsigned_octets(BytesView bytes) { return reinterpret_cast<const unsigned char*>(bytes.data()); }

// An ASN.1 value in DER, of less than 65,536 octets.
Bytes der(std::uint8_t tag, BytesView content) {
    Bytes out;
    put_u8(out, tag);
    if (content.size() > 0xFF) {
        put_u8(out, 0x82);
        put_u8(out, content.size() >> 8U);
    } else if (content.size() > 0x7F) {
        put_u8(out, 0x81);
    }
    put_u8(out, content.size());
    return out.append(content);
}

Bytes der_integer(BytesView big_endian) {
    Bytes content(big_endian.substr(std::min(big_endian.find_first_not_of('\0'), big_endian.size())));
    if (content.empty() || static_cast<std::uint8_t>(content.front()) > 0x7F) content.insert(0, 1, '\0');
    return der(0x02, content);
}

// The form of both an RSA public key and an ECDSA signature.
Bytes der_pair(BytesView first, BytesView second) { return der(0x30, der_integer(first) + der_integer(second)); }

// RFC 3110, section 2, with the limits of signature_verifies().
EVP_PKEY* rsa_key(BytesView key) {
    constexpr std::size_t max_exponent_size = 8;
    constexpr std::size_t max_modulus_size = 1024;
    WireReader reader(key);
    std::size_t exponent_size = reader.u8();
    if (exponent_size == 0) exponent_size = reader.u16();
    const BytesView exponent = reader.bytes(exponent_size);
    const BytesView modulus = reader.rest();
    if (modulus.empty() || exponent.size() > max_exponent_size || modulus.size() > max_modulus_size) return nullptr;
    const Bytes encoded = der_pair(modulus, exponent);
    const unsigned char* start = unsigned_octets(encoded);
    return d2i_PublicKey(EVP_PKEY_RSA, nullptr, &start, std::ssize(encoded));
}

// RFC 6605, section 4.
EVP_PKEY* ecdsa_key(std::string curve, BytesView key) {
    Bytes point = "\x04" + Bytes(key);
    std::array parameters{OSSL_PARAM_construct_utf8_string(OSSL_PKEY_PARAM_GROUP_NAME, curve.data(), 0),
                          OSSL_PARAM_construct_octet_string(OSSL_PKEY_PARAM_PUB_KEY, point.data(), point.size()),
                          OSSL_PARAM_construct_end()};
    const OpensslPtr<EVP_PKEY_CTX> context(EVP_PKEY_CTX_new_from_name(nullptr, "EC", nullptr));
    EVP_PKEY* made = nullptr;
    if (context && EVP_PKEY_fromdata_init(context.get()) == 1) {
        EVP_PKEY_fromdata(context.get(), &made, EVP_PKEY_PUBLIC_KEY, parameters.data());
    }
    return made;
}

EVP_PKEY* eddsa_key(int type, BytesView key) {
    return EVP_PKEY_new_raw_public_key(type, nullptr, unsigned_octets(key), key.size());
}

}  // namespace

void OpensslFree::operator()(EVP_PKEY* key) const { EVP_PKEY_free(key); }
void OpensslFree::operator()(EVP_PKEY_CTX* context) const { EVP_PKEY_CTX_free(context); }
void OpensslFree::operator()(EVP_MD* digest) const { EVP_MD_free(digest); }
void OpensslFree::operator()(EVP_MD_CTX* context) const { EVP_MD_CTX_free(context); }

PublicKey::PublicKey(const Dnskey& dnskey) {
    const auto use = [this](EVP_PKEY* key, const char* digest, std::size_t ecdsa_size = 0) {
        key_.reset(key);
        if (digest != nullptr) digest_.reset(EVP_MD_fetch(nullptr, digest, nullptr));
        ecdsa_size_ = ecdsa_size;
    };
    switch (dnskey.algorithm) {
        case 5:
        case 7: use(rsa_key(dnskey.key), "SHA1"); break;
        case 8: use(rsa_key(dnskey.key), "SHA256"); break;
        case 10: use(rsa_key(dnskey.key), "SHA512"); break;
        case 13: use(ecdsa_key("P-256", dnskey.key), "SHA256", 64); break;
        case 14: use(ecdsa_key("P-384", dnskey.key), "SHA384", 96); break;
        case 15: use(eddsa_key(EVP_PKEY_ED25519, dnskey.key), nullptr); break;
        case 16: use(eddsa_key(EVP_PKEY_ED448, dnskey.key), nullptr); break;
        default: break;
    }
    if (key_ && digest_) {
        context_.reset(EVP_PKEY_CTX_new_from_pkey(nullptr, key_.get(), nullptr));
        if (!context_ || EVP_PKEY_verify_init(context_.get()) != 1 ||
            EVP_PKEY_CTX_set_signature_md(context_.get(), digest_.get()) != 1) {
            key_.reset();
        }
    }
    ERR_clear_error();
}

bool PublicKey::verifies_digest_of(BytesView data, BytesView signature) {
    Bytes converted;
    if (ecdsa_size_ > 0) {
        if (signature.size() != ecdsa_size_) return false;
        converted = der_pair(signature.substr(0, ecdsa_size_ / 2), signature.substr(ecdsa_size_ / 2));
        signature = converted;
    }
    std::array<unsigned char, EVP_MAX_MD_SIZE> digest{};
    unsigned size = 0;
    return EVP_Digest(data.data(), data.size(), digest.data(), &size, digest_.get(), nullptr) == 1 &&
           EVP_PKEY_verify(context_.get(), unsigned_octets(signature), signature.size(), digest.data(), size) == 1;
}

bool PublicKey::verifies(BytesView data, BytesView signature) {
    if (!key_) return false;
    bool valid = false;
    if (digest_) {
        valid = verifies_digest_of(data, signature);
    } else {
        const OpensslPtr<EVP_MD_CTX> context(EVP_MD_CTX_new());
        valid = context && EVP_DigestVerifyInit(context.get(), nullptr, nullptr, nullptr, key_.get()) == 1 &&
                EVP_DigestVerify(context.get(), unsigned_octets(signature), signature.size(), unsigned_octets(data),
                                 data.size()) == 1;
    }
    if (!valid) ERR_clear_error();
    return valid;
}

}  // namespace zonewarden::audit
