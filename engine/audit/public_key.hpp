#pragma once

#include <openssl/types.h>

#include <memory>

#include "engine/dns/rdata.hpp"

namespace zonewarden::audit {

struct OpensslFree {
    void operator()(EVP_PKEY* key) const;
    void operator()(EVP_PKEY_CTX* context) const;
    void operator()(EVP_MD* digest) const;
    void operator()(EVP_MD_CTX* context) const;
};
template <class T>
using OpensslPtr = std::unique_ptr<T, OpensslFree>;

// A DNSKEY that is parsed once for many signatures, where signature_verifies() parses it for each. For one thread.
class PublicKey {
public:
    explicit PublicKey(const Dnskey& dnskey);

    // False for every signature if the key is malformed or its algorithm unknown.
    bool verifies(BytesView data, BytesView signature);

private:
    bool verifies_digest_of(BytesView data, BytesView signature);

    std::size_t ecdsa_size_ = 0;  // of a signature; 0 for other algorithms
    OpensslPtr<EVP_PKEY> key_;
    OpensslPtr<EVP_MD> digest_;  // null for EdDSA, which signs the data itself
    OpensslPtr<EVP_PKEY_CTX> context_;
};

}  // namespace zonewarden::audit
