#include "engine/testcases/dnssec/weak_rsa.hpp"

#include <openssl/bn.h>

#include <algorithm>
#include <array>
#include <memory>
#include <new>
#include <utility>

namespace zonewarden::dnssec {
namespace {

// With the operands used here, OpenSSL fails only for lack of memory.
void require_memory(bool succeeded) {
    if (!succeeded) throw std::bad_alloc();
}

// An integer of any size.
class BigNumber {
public:
    explicit BigNumber(BN_ULONG value = 0) : number_(BN_new(), BN_free) {
        require_memory(number_ && BN_set_word(get(), value) == 1);
    }
    explicit BigNumber(BytesView big_endian) : BigNumber() {
        const auto* octets = reinterpret_cast<const unsigned char*>(big_endian.data());
        require_memory(BN_bin2bn(octets, static_cast<int>(big_endian.size()), get()) != nullptr);
    }

    BIGNUM* get() const { return number_.get(); }
    int bits() const { return BN_num_bits(get()); }
    bool is_zero() const { return BN_is_zero(get()) == 1; }
    BN_ULONG operator%(BN_ULONG divisor) const { return BN_mod_word(get(), divisor); }
    bool operator==(const BigNumber& other) const { return BN_cmp(get(), other.get()) == 0; }
    bool operator<(const BigNumber& other) const { return BN_cmp(get(), other.get()) < 0; }

    BigNumber operator+(const BigNumber& other) const {
        return made_by([&](BIGNUM* sum) { return BN_add(sum, get(), other.get()); });
    }
    BigNumber operator-(const BigNumber& other) const {
        return made_by([&](BIGNUM* difference) { return BN_sub(difference, get(), other.get()); });
    }
    BigNumber operator*(const BigNumber& other) const {
        return made_by([&](BIGNUM* product) { return BN_mul(product, get(), other.get(), scratch()); });
    }
    BigNumber operator/(const BigNumber& other) const {
        return made_by([&](BIGNUM* quotient) { return BN_div(quotient, nullptr, get(), other.get(), scratch()); });
    }
    BigNumber operator%(const BigNumber& other) const {
        return made_by([&](BIGNUM* remainder) { return BN_div(nullptr, remainder, get(), other.get(), scratch()); });
    }
    BigNumber operator<<(int count) const {
        return made_by([&](BIGNUM* shifted) { return BN_lshift(shifted, get(), count); });
    }
    BigNumber operator>>(int count) const {
        return made_by([&](BIGNUM* shifted) { return BN_rshift(shifted, get(), count); });
    }
    BigNumber copy() const { return *this << 0; }

private:
    template <class Operation>
    static BigNumber made_by(const Operation& operation) {
        BigNumber result;
        require_memory(operation(result.get()) == 1);
        return result;
    }
    static BN_CTX* scratch() {
        thread_local const std::unique_ptr<BN_CTX, decltype(&BN_CTX_free)> context(BN_CTX_new(), BN_CTX_free);
        require_memory(context != nullptr);
        return context.get();
    }

    std::unique_ptr<BIGNUM, decltype(&BN_free)> number_;
};

// Rounded down, by Newton's method from above.
BigNumber square_root(const BigNumber& number) {
    if (number.is_zero()) return BigNumber();
    BigNumber root = BigNumber(1) << (number.bits() + 1) / 2;
    while (true) {
        BigNumber next = (root + number / root) >> 1;
        if (!(next < root)) return root;
        root = std::move(next);
    }
}

bool is_square_modulo(BN_ULONG value, BN_ULONG modulus) {
    for (BN_ULONG root = 0; root <= modulus / 2; ++root) {
        if (root * root % modulus == value % modulus) return true;
    }
    return false;
}

bool is_square(const BigNumber& number) {
    if (BN_is_negative(number.get()) == 1) return false;
    // These residue tests reject over 99% of non-squares, which saves computing the square root.
    constexpr std::array<BN_ULONG, 4> moduli{64, 63, 65, 11};
    const BN_ULONG residue = number % (moduli[0] * moduli[1] * moduli[2] * moduli[3]);
    for (const BN_ULONG modulus : moduli) {
        if (!is_square_modulo(residue, modulus)) return false;
    }
    const BigNumber root = square_root(number);
    return root * root == number;
}

std::vector<BN_ULONG> primes_up_to(std::size_t limit) {
    std::vector<BN_ULONG> primes;
    std::vector<bool> composite(limit + 1);
    for (std::size_t candidate = 2; candidate <= limit; ++candidate) {
        if (composite[candidate]) continue;
        primes.push_back(candidate);
        for (std::size_t multiple = 2 * candidate; multiple <= limit; multiple += candidate) composite[multiple] = true;
    }
    return primes;
}

// Close primes make the modulus a difference of two squares, the larger just above the modulus.
bool has_close_primes(const BigNumber& modulus) {
    constexpr int rounds = 100;
    const BigNumber one(1);
    BigNumber root = square_root(modulus - one) + one;
    for (int round = 0; round < rounds; ++round) {
        if (is_square(root * root - modulus)) return true;
        root = root + one;
    }
    return false;
}

bool has_repeated_octets(BytesView modulus) {
    constexpr std::size_t suspicious_run = 16;
    std::size_t run = 0;
    for (std::size_t index = 0; index < modulus.size(); ++index) {
        run = index > 0 && modulus[index] == modulus[index - 1] ? run + 1 : 1;
        if (run == suspicious_run) return true;
    }
    return false;
}

// The flawed generator's primes, and so their product, are powers of 65537 modulo each prime up to 167.
bool has_roca_fingerprint(const BigNumber& modulus) {
    static const auto primes = primes_up_to(167);
    return std::all_of(primes.begin(), primes.end(), [&](BN_ULONG prime) {
        const BN_ULONG residue = modulus % prime;
        BN_ULONG power = 1;
        for (BN_ULONG step = 0; step < prime && power != residue; ++step) power = power * 65537 % prime;
        return power == residue;
    });
}

bool has_small_factor(const BigNumber& modulus) {
    static const BigNumber small_primes = [] {
        BigNumber product(1);
        for (const BN_ULONG prime : primes_up_to(65537)) require_memory(BN_mul_word(product.get(), prime) == 1);
        return product;
    }();
    // Euclid's algorithm. BN_gcd() runs in constant time, which is slower and of no use for a public key.
    BigNumber divisor = modulus.copy();
    BigNumber remainder = small_primes % modulus;
    while (!remainder.is_zero()) divisor = std::exchange(remainder, divisor % remainder);
    return divisor.bits() > 1;
}

// If e * d = k * phi + 1, then phi gives the sum of the primes, and their difference must come out whole.
bool is_private_exponent(const BigNumber& d, const BigNumber& k, const BigNumber& exponent, const BigNumber& modulus) {
    const BigNumber one(1);
    const BigNumber multiple = exponent * d - one;
    if (k.is_zero() || !(multiple % k).is_zero()) return false;
    const BigNumber sum = modulus - multiple / k + one;
    return is_square(sum * sum - (modulus << 2));
}

// A private exponent d below the modulus's fourth root shows in a convergent k / d of exponent / modulus.
bool has_small_private_exponent(const BigNumber& exponent, const BigNumber& modulus) {
    constexpr int usual_exponent_bits = 32;
    if (exponent.bits() <= usual_exponent_bits) return false;

    BigNumber numerator = exponent.copy();
    BigNumber denominator = modulus.copy();
    BigNumber k(1);
    BigNumber previous_k;
    BigNumber d;
    BigNumber previous_d(1);
    while (!denominator.is_zero() && d.bits() <= modulus.bits() / 3) {
        const BigNumber term = numerator / denominator;
        numerator = std::exchange(denominator, numerator % denominator);
        previous_k = std::exchange(k, term * k + previous_k);
        previous_d = std::exchange(d, term * d + previous_d);
        if (is_private_exponent(d, k, exponent, modulus)) return true;
    }
    return false;
}

}  // namespace

std::uint32_t rsa_flaws(const RsaKey& key) {
    const BigNumber modulus(key.modulus);
    const BigNumber exponent(key.exponent);
    std::uint32_t flaws = 0;
    const auto note = [&](RsaFlaw flaw, bool present) { flaws |= present ? bit_of(flaw) : 0; };

    note(RsaFlaw::exponent_too_small, exponent < BigNumber(3));
    note(RsaFlaw::exponent_too_large, flaws == 0 && !(exponent < modulus));
    if (modulus.bits() < 2) return flaws;
    note(RsaFlaw::close_primes, has_close_primes(modulus));
    note(RsaFlaw::repeated_octets, has_repeated_octets(key.modulus));
    note(RsaFlaw::roca, has_roca_fingerprint(modulus));
    note(RsaFlaw::small_factor, has_small_factor(modulus));
    note(RsaFlaw::small_private_exponent, exponent < modulus && has_small_private_exponent(exponent, modulus));
    return flaws;
}

}  // namespace zonewarden::dnssec
