#pragma once

#include <string_view>

#include "xquery/model/unicode.hpp"

namespace pando {

/// Calls `visit` with each run of characters that are not whitespace.
template <class Visitor>
void for_each_word(std::string_view text, Visitor visit) {
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::size_t start = at;
    while (at < text.size() && !is_space(text[at])) {
      ++at;
    }
    if (at > start) {
      visit(text.substr(start, at - start));
    }
  }
}

}  // namespace pando
