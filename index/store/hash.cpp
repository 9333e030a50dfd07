#include "index/store/hash.hpp"

#include <charconv>

// The EVP interface loads providers and a configuration file, which takes longer than most queries.
#define OPENSSL_API_COMPAT 10101
#include <openssl/sha.h>

#include "index/store/failure.hpp"

namespace pando::store {

Hash Hash::of(std::initializer_list<std::string_view> parts) {
  SHA256_CTX context;
  SHA256_Init(&context);
  for (const std::string_view part : parts) {
    SHA256_Update(&context, part.data(), part.size());
  }
  Hash hash;
  SHA256_Final(hash.bytes.data(), &context);
  return hash;
}

Hash Hash::from_bytes(std::string_view bytes) {
  if (bytes.size() != size) {
    throw Damaged("a hash has " + std::to_string(bytes.size()) + " bytes");
  }
  Hash hash;
  std::memcpy(hash.bytes.data(), bytes.data(), size);
  return hash;
}

std::optional<Hash> Hash::from_hex(std::string_view text) {
  if (text.size() != 2 * size) {
    return std::nullopt;
  }
  Hash hash;
  for (std::size_t i = 0; i < size; ++i) {
    const char* const digits = text.data() + 2 * i;
    if (std::from_chars(digits, digits + 2, hash.bytes[i], 16).ptr != digits + 2) {
      return std::nullopt;
    }
  }
  return hash;
}

std::string Hash::hex() const {
  constexpr std::string_view digits = "0123456789abcdef";
  std::string text;
  text.reserve(2 * size);
  for (const std::uint8_t byte : bytes) {
    text += digits[byte >> 4];
    text += digits[byte & 15];
  }
  return text;
}

}  // namespace pando::store
