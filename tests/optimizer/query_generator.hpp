#pragma once

#include <functional>
#include <random>
#include <string>
#include <vector>

namespace pando::testing {

/// Makes random documents, and random queries over them that seldom fail: paths, nested loops,
/// joins in several spellings, groups, sorts, constructors and calls.
class QueryGenerator {
public:
  explicit QueryGenerator(unsigned seed) : random_(seed) {}

  /// `<r>` around this many small trees of a, b and c.
  std::string document(unsigned trees);
  std::string query();
  /// A path from the context item, of the kind that an index answers.
  std::string lookup();

private:
  using Choice = std::function<std::string()>;

  unsigned below(std::size_t bound) { return static_cast<unsigned>(random_() % bound); }
  std::string one_of(const std::vector<std::string>& texts) { return texts[below(texts.size())]; }
  /// Only the first choice, which must be a plain one, is left when the query is deep enough.
  std::string choose(const std::vector<Choice>& choices);
  /// Replaces N, V, A, B and R by nodes, one node, an atom, a boolean and any result; S by a
  /// step, K by a key, O by a comparator and D by a digit. `[` ... `]` sets the focus.
  std::string fill(std::string_view pattern);
  std::string expand(const std::vector<std::string>& patterns);

  std::string tree(unsigned depth);
  std::string nodes();
  std::string one_node();
  std::string atom();
  std::string condition();
  std::string result();
  std::string flwor(const Choice& body);

  std::mt19937 random_;
  unsigned depth_ = 0;
  unsigned loops_ = 0;
  unsigned variable_count_ = 0;
  /// The variables in scope that hold one node, and those that hold any number.
  std::vector<std::string> singles_;
  std::vector<std::string> lists_;
};

}  // namespace pando::testing
