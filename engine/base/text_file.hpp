#pragma once

#include "engine/base/bytes.hpp"
#include "engine/base/input_error.hpp"

// Reading files, and decoding them as text.
namespace zonewarden {

inline constexpr std::size_t mebibyte = std::size_t{1} << 20U;

// `named_at` is where the user gave the path. Throws InputError.
Bytes read_file(const std::string& path, std::size_t max_size, const SourceLocation& named_at = {});

// UTF-8 with \n line ends, no byte-order mark and no no-break spaces, from UTF-8, UTF-16 or Windows-1252.
// Throws InputError for what is not text.
std::string decode_text(BytesView content, const std::string& file, Warnings& warnings);

}  // namespace zonewarden
