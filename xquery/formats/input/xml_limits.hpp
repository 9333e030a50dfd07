#pragma once

#include <cstddef>

/// The stated limits of the XML reader; docs/formats.md lists them for users.
namespace pando::limits {

inline constexpr std::size_t element_attributes = 10'000;
inline constexpr std::size_t external_entity_bytes = std::size_t{256} << 20;
inline constexpr std::size_t entity_depth = 64;
/// References that may be expanded, and one more for each character that is read.
inline constexpr std::size_t entity_expansions = 100'000;
/// Characters that entities and defaults may add, and `entity_growth` for each that is read.
inline constexpr std::size_t entity_characters = 10'000'000;
inline constexpr std::size_t entity_growth = 10;

}  // namespace pando::limits
