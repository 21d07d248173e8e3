#include "daemon/config/key_files.hpp"

#include <algorithm>

#include "engine/base/text.hpp"
#include "engine/base/text_file.hpp"
#include "engine/dns/base64.hpp"

namespace zonewarden {
namespace {

std::string secret_text(BytesView content, const std::string& file) {
    Warnings ignored;
    std::string text(trimmed(decode_text(content, file, ignored)));
    if (text.empty()) throw InputError({file}, "the file is empty");
    return text;
}

}  // namespace

std::string parse_api_token(BytesView content, const std::string& file) {
    std::string token = secret_text(content, file);
    if (!std::all_of(token.begin(), token.end(), [](char octet) { return octet > ' ' && octet < '\x7F'; })) {
        throw InputError({file}, "the token must be one word of printable ASCII");
    }
    return token;
}

Bytes parse_tsig_secret(BytesView content, const std::string& file) {
    std::string text = secret_text(content, file);
    std::erase(text, '\n');
    auto secret = words_of(text).size() == 1 ? from_base64(text) : std::nullopt;
    if (!secret || secret->empty()) throw InputError({file}, "the file must hold only the secret, in base64");
    return std::move(*secret);
}

void check_key_blocklist(BytesView content, const std::string& file) {
    constexpr std::size_t entry_size = 16;
    constexpr std::size_t hash_size = 15;
    if (content.starts_with("\xFD\x37zXZ")) throw InputError({file}, "this file is compressed; unpack it with xz -d");
    if (content.empty() || content.size() % entry_size != 0) {
        throw InputError({file}, "this is not a key blocklist: it does not consist of 16-byte entries");
    }
    for (std::size_t at = entry_size; at < content.size(); at += entry_size) {
        if (content.substr(at, hash_size) < content.substr(at - entry_size, hash_size)) {
            throw InputError({file}, "this is not a key blocklist: its entries are not sorted");
        }
    }
}

}  // namespace zonewarden
