#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

/// What an index list is the list of. A term is a hash, so two may share a list: that finds a
/// document too many, and never one too few. The hashes are part of the stored format.
namespace pando::structure {

enum class Term : std::uint32_t {};

/// The longest text of an element that has a term. An attribute's value always has one.
inline constexpr std::size_t longest_text = 128;

/// Whether its list holds regions; the others hold only positions.
constexpr bool is_name(Term term) {
  return static_cast<std::uint32_t>(term) >> 31 != 0;
}

Term name_term(std::string_view local, bool attribute);
/// Text that reads as a number has the term of that number.
Term number_term(Term name, double number);

struct Value {
  /// None for blank text, and for long text in an element.
  std::optional<Term> term;
  bool is_number = false;
};
Value value_of(Term name, std::string_view text, bool attribute);
/// For the documents in which a node of this name has a value that is no number.
Term other_than_number_term(Term name);

/// Whether the text of an element reads as a sentence more than as a value.
bool is_prose(std::string_view text);
/// For the documents in which elements of this name hold too much of that to list it.
Term any_prose_term(Term name);

Term word_term(std::string_view keyword, bool attribute);

/// For the documents that have too many values, or too many words, to list them.
inline constexpr Term any_value{0};
inline constexpr Term any_word{1};

}  // namespace pando::structure
