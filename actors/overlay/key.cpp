#include "actors/overlay/key.hpp"

#include <fmt/core.h>

namespace pando::actors {

Key key_of(std::string_view name) {
  return key_of(store::Hash::of({name}));
}

Key key_of(const store::Hash& hash) {
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < sizeof bits; ++i) {
    bits = bits << 8 | hash.bytes[i];
  }
  return Key{bits};
}

std::string hex(PeerId peer) {
  return fmt::format("{:016x}", static_cast<std::uint64_t>(peer));
}

}  // namespace pando::actors
