#pragma once

#include <cstddef>

#include <rapidcheck.h>

namespace pando {

/// A number for a property, drawn evenly whatever the size of the run.
inline int any_below(std::size_t bound) {
  return *rc::gen::resize(100, rc::gen::inRange(0, static_cast<int>(bound)));
}

}  // namespace pando
