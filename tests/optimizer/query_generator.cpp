#include "tests/optimizer/query_generator.hpp"

#include <fmt/format.h>

namespace pando::testing {
namespace {

constexpr unsigned deepest = 4;
constexpr unsigned most_loops = 2;

constexpr std::string_view prolog = R"(
declare variable $top := /r;
declare function local:find($nodes, $key) { $nodes[@k = $key] };
declare function local:size($nodes as node()*) as xs:double { count($nodes) };
declare function local:depth($n) { if ($n/..) then 1 + local:depth($n/..) else 0 };
)";

}  // namespace

std::string QueryGenerator::tree(unsigned depth) {
  const std::string name = depth == 0 ? "c" : one_of({"a", "b", "c"});
  std::string content = std::to_string(below(5));
  if (name != "c") {
    content = below(8) == 0 ? content + "<!---->" : "";
    for (unsigned children = below(4); children > 0; --children) {
      content += tree(depth - 1);
    }
  }
  const std::string key = below(4) == 0 ? "" : fmt::format(" k='{}'", below(5));
  return fmt::format("<{0}{1}>{2}</{0}>", name, key, content);
}

std::string QueryGenerator::document(unsigned trees) {
  std::string xml = "<r>";
  while (trees-- > 0) {
    xml += tree(3);
  }
  return xml + "</r>";
}

std::string QueryGenerator::choose(const std::vector<Choice>& choices) {
  const Choice& choice = choices[++depth_ > deepest ? 0 : below(choices.size())];
  std::string text = choice();
  --depth_;
  return text;
}

std::string QueryGenerator::expand(const std::vector<std::string>& patterns) {
  return fill(one_of(patterns));
}

std::string QueryGenerator::fill(std::string_view pattern) {
  std::string text;
  for (const char c : pattern) {
    switch (c) {
      case 'N': text += nodes(); break;
      case 'V': text += one_node(); break;
      case 'A': text += atom(); break;
      case 'B': text += condition(); break;
      case 'R': text += result(); break;
      case 'S':
        text +=
            expand({"a", "b", "c", "*", "*[D]", "a[last()]", "/a", "/c", "/*[1]", "/b[@k][2]", "..",
                    "ancestor::*[1]", "ancestor::a", "following-sibling::*[position() < 3]",
                    "preceding-sibling::b", "self::a", "descendant-or-self::b", "(a | c)"});
        break;
      case 'K': text += one_of({"@k", "c", "c/text()", "*/@k", "self::c"}); break;
      case 'O': text += one_of({"=", "=", "=", "<", ">=", "!="}); break;
      case 'D': text += std::to_string(below(5)); break;
      case '[': singles_.emplace_back("."), text += c; break;
      case ']': singles_.pop_back(), text += c; break;
      default: text += c;
    }
  }
  return text;
}

std::string QueryGenerator::one_node() {
  if (singles_.empty()) {
    return "$top";
  }
  return below(2) == 0 ? singles_.back() : one_of(singles_);
}

std::string QueryGenerator::nodes() {
  // Deep inside loops only short lists are used, or the plain evaluator would take hours.
  if (singles_.size() >= most_loops) {
    return expand({"V", "V/S"});
  }
  const auto start = [this] {
    return lists_.empty() || below(2) == 0
               ? expand({"$top/*", "$top/*", "$top//a", "//*[@k]", "/r/*", "V", "V/S"})
               : one_of(lists_);
  };
  return choose({
      start,
      [this] {
        return expand({"N/S", "N/S", "(N)[D]", "(N | N)", "(N except N)", "reverse(N)"});
      },
      [this] {
        return expand({"(N)[K O A]", "(N)[K O V/K]", "(N)[B]", "N/*[B]", "N/*[K = V/K][1]",
                       "V/../*[K = V/K]", "(N)[K = ../*/K]", "(N)[position() O D]", "(N)[B and B]",
                       "(N)[K = V/K or K = V/K]"});
      },
      [this] {
        return expand({"local:find(N, A)", "(if (B) then N else N)", "collection()//a"});
      },
      [this] { return flwor([this] { return nodes(); }); },
      [this] {
        const std::string input = nodes();
        const std::string name = fmt::format("$v{}", ++variable_count_);
        singles_.push_back(name);
        const bool filters = below(2) == 0;
        const std::string body = filters ? condition() : fill("V/S");
        singles_.pop_back();
        return fmt::format("{}({}, function({}{}) {{ {} }})", filters ? "filter" : "for-each",
                           input, name, one_of({"", " as node()"}), body);
      },
  });
}

std::string QueryGenerator::atom() {
  return choose({
      [this] {
        return expand({"D", "'D'", "V/@k", "number(V/@k)"});
      },
      [this] {
        return expand({"count(N)", "sum(N/@k)", "local:size(N)", "local:depth(V)"});
      },
      [this] {
        return expand({"(D * D - D)", "string((N)[1]/@k)", "max(N/c)"});
      },
  });
}

std::string QueryGenerator::condition() {
  return choose({
      [this] {
        return expand({"V/K O A", "V/K O V/K", "V/K O V/K", "D < D"});
      },
      [this] {
        return expand({"V/K = N/K", "exists(N)", "empty(N)", "V is (N)[1]"});
      },
      [this] {
        return expand({"(B and B)", "(B or B)", "not(B)"});
      },
      [this] { return "exists(" + flwor([] { return "1"; }) + ")"; },
  });
}

std::string QueryGenerator::result() {
  return choose({
      [this] { return atom(); },
      [this] {
        return expand({"N/string(@k)", "N ! name()", "distinct-values(N/K)", "B"});
      },
      [this] {
        return expand({"<e n='{A}'>{R}</e>", "(R, R)", "(if (B) then R else ())"});
      },
      [this] { return flwor([this] { return result(); }); },
      [this] { return flwor([this] { return result(); }); },
  });
}

std::string QueryGenerator::flwor(const Choice& body) {
  const auto outer = std::tuple(singles_, lists_, loops_);
  std::string text = "(";
  for (unsigned clauses = 1 + below(4); clauses > 0; --clauses) {
    const std::string name = fmt::format("$v{}", ++variable_count_);
    const unsigned kind = below(text.size() == 1 ? 4 : 9);
    if (kind < 3 && loops_ <= most_loops) {
      const std::string extra = one_of({"", "", "", " as node()", " at " + name + "i"});
      text += fmt::format("for {}{} in {} ", name, extra, nodes());
      singles_.push_back(name);
      ++loops_;
    } else if (kind < 4) {
      text += fmt::format("let {} := {} ", name, nodes());
      lists_.push_back(name);
    } else if (kind < 5) {
      text += fmt::format("let {0} := {1} where {0} = {2} let {0}n := count({0}) ", name,
                          fill("V/K"), fill("V/K"));
    } else {
      text += kind < 8 ? fill("where B ") : fill("order by V/@k descending ");
    }
  }
  text += "return " + body() + ")";
  std::tie(singles_, lists_, loops_) = outer;
  return text;
}

std::string QueryGenerator::query() {
  const std::string body = below(8) == 0
                               ? fill("for $x in N group by $k := $x/@k return ($k, count($x), A)")
                               : flwor([this] { return result(); });
  return std::string(prolog) + body;
}

std::string QueryGenerator::lookup() {
  std::string path = one_of({"/r", "/", "$top", "$top/"});
  for (unsigned steps = 1 + below(3); steps > 0; --steps) {
    path += (path.ends_with('/') ? "" : one_of({"", "", "/"})) + one_of({"/a", "/b", "/c", "/*"});
  }
  path += expand({"", "/@k", "//@*", "[K = 'D']", "['D' = K]", "[K = ('D', 'D')]", "[@k eq 'D']",
                  "[. = 'D']", "[text() = 'D']", "[K = D]", "[c][K = $wanted]", "[a = '']", "[2]"});
  return fmt::format(
      "{0} declare variable $wanted := '3';"
      "count({1}), {1} ! generate-id(), for $r in /r return count($r//b/c)",
      prolog, path);
}

}  // namespace pando::testing
