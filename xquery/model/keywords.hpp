#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "xquery/model/node.hpp"

namespace pando {

/// Reads the keywords of a text: runs of letters, marks and digits, with their case folded. Each
/// ideograph is a word of its own. Stored indexes depend on these rules.
class KeywordReader {
public:
  void start(std::string_view text) { rest_ = text; }
  /// Empty at the end. It is valid until the next call.
  std::string_view next();

private:
  std::string_view next_beyond_ascii();

  std::string_view rest_;
  std::string word_;
};

std::vector<std::string> keywords_of(std::string_view text);

/// Words that must follow each other within one text.
class Phrase {
public:
  explicit Phrase(std::string_view text) : words_(keywords_of(text)) {}

  bool empty() const { return words_.empty(); }
  /// It must not be empty.
  bool lies_in(std::string_view text);
  /// Each text node is a text of its own, so markup ends a word.
  bool lies_in(Node node);

private:
  std::vector<std::string> words_;
  KeywordReader reader_;
  /// For each place where it may have begun, how many of its words have come.
  std::vector<std::size_t> matched_;
};

}  // namespace pando
