#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "index/store/hash.hpp"

/// The envelope of a block: the hashes of its children, and its compressed content. It says nothing
/// of what the content means. Whatever reads one throws Damaged if it is malformed.
namespace pando::store {

class Cipher;

/// No block's content is larger than this once decompressed.
inline constexpr std::size_t block_content_limit = std::size_t{16} << 20;

/// A block as it is stored and sent.
struct Block {
  Hash hash;
  std::string bytes;
};

struct UnpackedBlock {
  std::vector<Hash> children;
  std::string content;
};

/// The hash covers the content before compression, so it does not depend on zstd's version; that of
/// an encrypted block covers what is stored, so it can be checked without the key.
Block pack_block(std::span<const Hash> children, std::string_view content,
                 const Cipher* cipher = nullptr);
/// Decrypts and decompresses a block, and checks it against its hash.
UnpackedBlock unpack_block(const Hash& hash, std::string_view bytes,
                           const Cipher* cipher = nullptr);
/// Whether a block matches its hash. It needs no key.
bool is_sound(const Hash& hash, std::string_view bytes);
/// Whether it has no children and is too small to compress. A document that is one such block is
/// decoded as quickly as a cached table is found, and so has none.
bool is_tiny_leaf(std::string_view bytes);
/// The children, read without touching the content.
std::vector<Hash> block_children(std::string_view bytes);

}  // namespace pando::store
