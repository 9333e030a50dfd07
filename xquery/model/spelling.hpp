#pragma once

#include <span>
#include <string>
#include <string_view>

namespace pando {

/// "; did you mean 'WORD'?" for the known word that is nearest to a misspelt one. Empty if none is
/// near.
std::string did_you_mean(std::string_view typed, std::span<const std::string> known);

}  // namespace pando
