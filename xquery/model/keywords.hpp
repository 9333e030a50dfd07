#pragma once

#include <string>
#include <string_view>
#include <vector>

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

}  // namespace pando
