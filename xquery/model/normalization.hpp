#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

/// Unicode's mappings of whole texts. Each raises XPDY0130 for a text that is too long for ICU.
namespace pando {

enum class Normalization : std::uint8_t { nfc, nfd, nfkc, nfkd, fully_normalized };

/// The form with a name such as "NFC" or "fully-normalized", in either case.
std::optional<Normalization> normalization_named(std::string_view name);
/// Fully normalized text gets a space before a first character that would combine with another.
std::string normalize(std::string_view text, Normalization form);

std::string to_upper_case(std::string_view text);
std::string to_lower_case(std::string_view text);

}  // namespace pando
