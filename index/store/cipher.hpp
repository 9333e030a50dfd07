#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "index/store/hash.hpp"

namespace pando::store {

/// Content-hash encryption, keyed by a secret. Each block is encrypted under a key that is a keyed
/// hash of the block, so equal blocks stay equal, but only who has the secret can test a guess.
class Cipher {
public:
  static constexpr std::size_t secret_limit = 1 << 20;

  explicit Cipher(std::string_view secret);
  /// The secret is the file's bytes. Throws if it is empty, too long or unreadable.
  static std::shared_ptr<const Cipher> from_file(const std::string& path);

  /// Tells this secret from others, and does not reveal it.
  const std::string& id() const { return id_; }
  /// Moves the cuts between blocks, whose sizes would otherwise identify a known document.
  std::uint64_t cut_seed() const { return cut_seed_; }

  /// `context` is not encrypted, but must be the same when the result is opened.
  std::string seal(std::string_view plain, std::string_view context) const;
  /// Throws Damaged unless it was sealed with this secret.
  std::string open(std::string_view sealed, std::string_view context) const;

private:
  Hash naming_key_;
  Hash sealing_key_;
  std::string id_;
  std::uint64_t cut_seed_;
};

}  // namespace pando::store
