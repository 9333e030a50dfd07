#include "index/store/block.hpp"

#include <memory>
#include <new>

#include <zstd.h>

#include "index/store/cipher.hpp"
#include "index/store/failure.hpp"
#include "xquery/formats/packing.hpp"

namespace pando::store {
namespace {

enum class Codec : std::uint8_t { raw, zstd, sealed };

constexpr int compression_level = 1;
/// Less content gains a few bytes, for more time than all the rest of storing it.
constexpr std::size_t least_compressed = 512;

struct Envelope {
  std::uint64_t codec;
  /// The hashes, end to end.
  std::string_view children;
  std::string_view payload;
};

Envelope read_envelope(std::string_view bytes) {
  Unpacker unpacker(bytes);
  unpacker.array(3);
  return {unpacker.number(), unpacker.bytes(), unpacker.bytes()};
}

std::vector<Hash> split_hashes(std::string_view joined) {
  std::vector<Hash> hashes;
  hashes.reserve(joined.size() / Hash::size);
  for (std::size_t at = 0; at < joined.size(); at += Hash::size) {
    hashes.push_back(Hash::from_bytes(joined.substr(at, Hash::size)));
  }
  return hashes;
}

/// The leading number sets the hashes of plain blocks apart from those of encrypted ones.
Hash hash_of(bool sealed, std::string_view children, std::string_view body) {
  const std::string head = Packer().array(2).number(sealed ? 1 : 0).number(children.size()).take();
  return Hash::of({head, children, body});
}

bool is_sealed(const Envelope& envelope) {
  return envelope.codec == static_cast<std::uint64_t>(Codec::sealed);
}

std::string write_envelope(Codec codec, std::string_view children, std::string_view payload) {
  constexpr std::size_t framing_bytes = 12;
  Packer packer;
  packer.reserve(framing_bytes + children.size() + payload.size());
  return packer.array(3)
      .number(static_cast<std::uint64_t>(codec))
      .bytes(children)
      .bytes(payload)
      .take();
}

template <class Context>
Context* require_context(Context* context) {
  if (context == nullptr) {
    throw std::bad_alloc();
  }
  return context;
}

/// The view lasts until this thread compresses again.
std::string_view compress(std::string_view content) {
  thread_local const std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> context(
      require_context(ZSTD_createCCtx()), ZSTD_freeCCtx);
  thread_local std::string buffer;
  buffer.resize(std::max(buffer.size(), ZSTD_compressBound(content.size())));
  const std::size_t size = ZSTD_compressCCtx(context.get(), buffer.data(), buffer.size(),
                                             content.data(), content.size(), compression_level);
  if (ZSTD_isError(size)) {
    throw StoreFailure(std::string("cannot compress a block: ") + ZSTD_getErrorName(size));
  }
  return {buffer.data(), size};
}

std::string decompress(std::string_view payload) {
  thread_local const std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context(
      require_context(ZSTD_createDCtx()), ZSTD_freeDCtx);
  // The codes for an unknown size and a bad frame are past the limit too.
  const unsigned long long size = ZSTD_getFrameContentSize(payload.data(), payload.size());
  if (size > block_content_limit) {
    throw Damaged("it states no size within the limit");
  }
  std::string content(size, '\0');
  if (ZSTD_decompressDCtx(context.get(), content.data(), size, payload.data(), payload.size()) !=
      size) {
    throw Damaged("it cannot be decompressed");
  }
  return content;
}

std::string content_of(const Envelope& envelope) {
  if (envelope.payload.size() > block_content_limit) {
    throw Damaged("it is larger than the limit");
  }
  if (envelope.codec == static_cast<std::uint64_t>(Codec::raw)) {
    return std::string(envelope.payload);
  }
  if (envelope.codec == static_cast<std::uint64_t>(Codec::zstd)) {
    return decompress(envelope.payload);
  }
  throw Damaged("its codec is unknown");
}

/// What the hash covers, once it has been checked.
std::string checked_body(const Hash& hash, const Envelope& envelope) {
  std::string body = is_sealed(envelope) ? std::string(envelope.payload) : content_of(envelope);
  if (hash_of(is_sealed(envelope), envelope.children, body) != hash) {
    throw Damaged("it does not match its hash");
  }
  return body;
}

}  // namespace

Block pack_block(std::span<const Hash> children, std::string_view content, const Cipher* cipher) {
  static_assert(sizeof(Hash) == Hash::size);
  const std::string_view joined(reinterpret_cast<const char*>(children.data()),
                                children.size_bytes());
  const std::string_view compressed =
      content.size() < least_compressed ? content : compress(content);
  // Saving less than a fifth is not worth the time of every later read.
  const Codec codec = 5 * compressed.size() < 4 * content.size() ? Codec::zstd : Codec::raw;
  const std::string_view payload = codec == Codec::zstd ? compressed : content;
  if (cipher == nullptr) {
    return {hash_of(false, joined, content), write_envelope(codec, joined, payload)};
  }
  const std::string sealed = cipher->seal(write_envelope(codec, {}, payload), joined);
  return {hash_of(true, joined, sealed), write_envelope(Codec::sealed, joined, sealed)};
}

UnpackedBlock unpack_block(const Hash& hash, std::string_view bytes, const Cipher* cipher) {
  try {
    const Envelope envelope = read_envelope(bytes);
    UnpackedBlock block{split_hashes(envelope.children), checked_body(hash, envelope)};
    if (is_sealed(envelope) != (cipher != nullptr)) {
      throw Damaged(cipher != nullptr ? "it is not encrypted" : "it is encrypted");
    }
    if (cipher != nullptr) {
      block.content = content_of(read_envelope(cipher->open(block.content, envelope.children)));
    }
    return block;
  } catch (const Damaged& fault) {
    throw Damaged("block " + hash.hex() + ": " + fault.what());
  }
}

bool is_sound(const Hash& hash, std::string_view bytes) {
  try {
    const Envelope envelope = read_envelope(bytes);
    checked_body(hash, envelope);
    return envelope.children.size() % Hash::size == 0;
  } catch (const Damaged&) {
    return false;
  }
}

bool is_tiny_leaf(std::string_view bytes) {
  if (bytes.size() >= least_compressed) {
    return false;
  }
  const Envelope envelope = read_envelope(bytes);
  return envelope.children.empty() && envelope.codec == static_cast<std::uint64_t>(Codec::raw);
}

std::vector<Hash> block_children(std::string_view bytes) {
  return split_hashes(read_envelope(bytes).children);
}

}  // namespace pando::store
