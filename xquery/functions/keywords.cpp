// The keyword test, which the indexes of stored documents can answer.

#include "xquery/model/keywords.hpp"

#include "xquery/functions/families.hpp"
#include "xquery/model/atomize.hpp"

namespace pando {
namespace {

/// Words that must follow each other within one text.
class Phrase {
public:
  explicit Phrase(std::string_view text) : words_(keywords_of(text)) {}

  bool lies_in(std::string_view text) {
    reader_.start(text);
    matched_.clear();
    for (std::string_view word = reader_.next(); !word.empty(); word = reader_.next()) {
      if (matched_.empty() && word != words_.front()) {
        continue;
      }
      matched_.push_back(0);
      std::erase_if(matched_, [&](std::size_t count) { return words_[count] != word; });
      for (std::size_t& count : matched_) {
        if (++count == words_.size()) {
          return true;
        }
      }
    }
    return false;
  }

  /// Each text node is a text of its own, so markup ends a word.
  bool lies_in(Node node) {
    if (node.kind() > NodeKind::element) {
      return lies_in(node.value());
    }
    const NodeTable& table = *node.table;
    for (Row row = node.row, end = table.end(row); row < end; ++row) {
      if (table.kind(row) == NodeKind::text && lies_in(table.value(row))) {
        return true;
      }
    }
    return false;
  }

  bool empty() const { return words_.empty(); }

private:
  std::vector<std::string> words_;
  KeywordReader reader_;
  /// For each place where it may have begun, how many of its words have come.
  std::vector<std::size_t> matched_;
};

Sequence contains_word(Call& call) {
  Phrase phrase(call.text(1));
  if (phrase.empty()) {
    return Item::boolean(false);
  }
  for (const Item& item : call[0]) {
    call.poll();
    if (item.is_node() ? phrase.lies_in(item.as_node())
                       : phrase.lies_in(string_value(item).as_text())) {
      return Item::boolean(true);
    }
  }
  return Item::boolean(false);
}

constexpr Builtin functions[] = {
    {"pando:contains-word(item()*, xs:string) as xs:boolean", contains_word},
};

}  // namespace

Family keyword_functions() {
  return functions;
}

}  // namespace pando
