#pragma once

#include <cstdint>
#include <string_view>

#include "xquery/model/fingerprint.hpp"
#include "xquery/model/node_table.hpp"

/// The rules that say where a tree is cut into blocks. All of them are part of the stored format.
/// A cut depends only on the entries since the last one, so an edit moves none but those around it.
namespace pando::store {

/// A list of entries that weighs more than this, or a value that is longer, leaves the block of its
/// node for blocks of its own. A weight is roughly a size before compression.
inline constexpr std::size_t inline_limit = 32 << 10;
inline constexpr std::uint32_t node_weight = 4;
/// Far more than a link's size, so that a block of links, which cannot be compressed, stays small.
inline constexpr std::uint32_t link_weight = 256;
inline constexpr std::size_t least_run = 16 << 10;
inline constexpr std::size_t longest_run = 96 << 10;
/// Past `least_run`, each unit of weight ends the run with a chance of one in 2 to this power.
inline constexpr int cut_bits = 14;

/// 0, but for an encrypted document.
enum class CutSeed : std::uint64_t {};

class Cipher;
CutSeed cut_seed_of(const Cipher* cipher);

inline std::uint64_t name_fingerprint(const QName& name) {
  return name ? fingerprint(name.lexical(), fingerprint(name.uri())) : 0;
}

constexpr std::uint64_t label_fingerprint(std::uint64_t of_name, NodeKind kind) {
  return of_name + static_cast<std::uint64_t>(kind);
}

/// It comes from what the link's summary states, so the cuts in a list of links can be found again
/// without loading the blocks below it.
constexpr std::uint64_t link_fingerprint(std::uint64_t rows, std::uint64_t bytes) {
  return mix(rows, bytes);
}

/// Finds the ends of runs in a list of entries.
class RunCutter {
public:
  explicit RunCutter(CutSeed seed) : seed_(static_cast<std::uint64_t>(seed)) {}

  bool ends_run(std::uint32_t weight, std::uint64_t fingerprint) {
    // The window is the last 64 entries or kilobyte: long enough to tell places apart in a list of
    // few distinct values, and short enough that an edit reaches no further than the next cut.
    const std::uint32_t shift = 1 + weight / 16;
    window_ = (shift < 64 ? window_ << shift : 0) + fingerprint;
    weight_ += weight;
    const bool chosen = mix(window_, seed_) >> (64 - cut_bits) < weight;
    if (weight_ >= longest_run || (weight_ >= least_run && chosen)) {
      weight_ = 0;
      return true;
    }
    return false;
  }

private:
  std::uint64_t seed_;
  std::uint64_t window_ = 0;
  std::size_t weight_ = 0;
};

/// The length of the first piece of a long value: a gear hash, as in FastCDC, that cuts only
/// between characters.
std::size_t piece_length(std::string_view value, CutSeed seed);

}  // namespace pando::store
