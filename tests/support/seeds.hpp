#pragma once

#include <cstdlib>
#include <string>

namespace pando {

/// PANDO_SEEDS asks for a longer run.
inline unsigned seed_count(unsigned usual) {
  const char* const wanted = std::getenv("PANDO_SEEDS");
  return wanted != nullptr ? static_cast<unsigned>(std::stoul(wanted)) : usual;
}

}  // namespace pando
