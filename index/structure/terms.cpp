#include "index/structure/terms.hpp"

#include <algorithm>

#include "xquery/model/fingerprint.hpp"
#include "xquery/model/number_text.hpp"
#include "xquery/model/unicode.hpp"

namespace pando::structure {
namespace {

enum Seed : std::uint64_t {
  element_name = 1,
  attribute_name,
  text_word,
  attribute_word,
  other,
  prose
};

Term plain_term(std::uint64_t hash) {
  constexpr std::uint32_t first_free = static_cast<std::uint32_t>(any_word) + 1;
  return Term{std::max(static_cast<std::uint32_t>(hash >> 33), first_free)};
}

std::uint64_t seed_of(Term name) {
  return std::uint64_t{static_cast<std::uint32_t>(name)} << 32;
}

bool may_be_number(std::string_view text) {
  return (is_digit(text.back()) || text.back() == '.' || text.back() == 'F') &&
         (is_digit(text.front()) || std::string_view("+-.I").find(text.front()) != text.npos);
}

}  // namespace

Term name_term(std::string_view local, bool attribute) {
  const Term hash =
      plain_term(fingerprint(local, (attribute ? attribute_name : element_name) << 32));
  return Term{static_cast<std::uint32_t>(hash) | 1U << 31};
}

Term number_term(Term name, double number) {
  return plain_term(mix(std::bit_cast<std::uint64_t>(number + 0.0), seed_of(name)));  // -0 is 0
}

Value value_of(Term name, std::string_view text, bool attribute) {
  const std::string_view trimmed = attribute || text.size() <= longest_text ? trim(text) : "";
  if (trimmed.empty()) {
    return {};
  }
  if (const auto number = may_be_number(trimmed) ? parse_floating<double>(trimmed) : std::nullopt) {
    return {number_term(name, *number), true};
  }
  return {plain_term(fingerprint(text, seed_of(name)))};
}

Term other_than_number_term(Term name) {
  return plain_term(mix(seed_of(name), other));
}

bool is_prose(std::string_view text) {
  return std::ranges::count(text, ' ') >= 3;
}

Term any_prose_term(Term name) {
  return plain_term(mix(seed_of(name), prose));
}

Term word_term(std::string_view keyword, bool attribute) {
  return plain_term(fingerprint(keyword, (attribute ? attribute_word : text_word) << 32));
}

}  // namespace pando::structure
