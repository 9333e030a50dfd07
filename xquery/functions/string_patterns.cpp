// String functions that use regular expressions (Functions and Operators 5.6).

#include <algorithm>

#include "xquery/functions/families.hpp"
#include "xquery/functions/regex/regex.hpp"
#include "xquery/functions/words.hpp"
#include "xquery/model/text_builder.hpp"
#include "xquery/model/tree_builder.hpp"

namespace pando {
namespace {

using regex::Regex;

Sequence matches(Call& call) {
  Regex& regex = Regex::cached(call.text(1), call.text(2));
  return Item::boolean(regex.search(call.text(0), 0, [&] { call.poll(); }));
}

/// The pattern of a function that goes from one match to the next.
Regex& advancing_regex(const Call& call, std::size_t flags_index) {
  Regex& regex = Regex::cached(call.text(1), call.text(flags_index));
  if (regex.matches_empty()) {
    raise("FORX0003", "the regular expression '{}' matches the empty string",
          excerpt(call.text(1)));
  }
  return regex;
}

/// At each match in the first argument, calls `visit` with the text since the match before.
/// Returns the text after the last.
template <class Visitor>
std::string_view for_each_match(const Call& call, Regex& regex, Visitor visit) {
  const std::string_view text = call.text(0);
  std::size_t done = 0;
  while (done < text.size() && regex.search(text, done, [&] { call.poll(); })) {
    const std::string_view match = *regex.group(0);
    if (match.empty()) {
      raise("FORX0003", "the regular expression '{}' matches an empty string in '{}'",
            excerpt(call.text(1)), excerpt(text));
    }
    visit(std::string_view(text.begin() + done, match.begin()));
    done = static_cast<std::size_t>(match.end() - text.begin());
  }
  return text.substr(done);
}

void check_replacement(std::string_view replacement) {
  for (std::size_t at = 0; at < replacement.size(); ++at) {
    const char next = at + 1 < replacement.size() ? replacement[at + 1] : '\0';
    if (replacement[at] == '$' && !is_digit(next)) {
      raise("FORX0004", "in the replacement '{}', '$' must be escaped or be followed by a digit",
            excerpt(replacement));
    }
    if (replacement[at] == '\\' && next != '\\' && next != '$') {
      raise("FORX0004", "in the replacement '{}', '\\' must be followed by '\\' or '$'",
            excerpt(replacement));
    }
    at += replacement[at] == '\\' ? 1 : 0;
  }
}

/// Reads the N of `$N`: as many digits as name a group, or else make a number below ten.
std::size_t take_group_number(std::string_view& digits, std::size_t groups) {
  std::size_t number = 0;
  while (!digits.empty() && is_digit(digits[0]) &&
         number * 10 + (digits[0] - '0') < std::max<std::size_t>(groups, 10)) {
    number = number * 10 + (digits[0] - '0');
    digits.remove_prefix(1);
  }
  return number;
}

void append_replacement(TextBuilder& out, std::string_view replacement, const Regex& regex) {
  const std::size_t groups = regex.parents().size();
  while (true) {
    const auto mark =
        std::ranges::find_if(replacement, [](char c) { return c == '$' || c == '\\'; });
    out.append(std::string_view(replacement.begin(), mark));
    if (mark == replacement.end()) {
      return;
    }
    replacement = {mark + 1, replacement.end()};
    if (*mark == '\\') {
      out.append(replacement.substr(0, 1));
      replacement.remove_prefix(1);
    } else if (const std::size_t number = take_group_number(replacement, groups); number < groups) {
      out.append(regex.group(number).value_or(""));
    }
  }
}

Sequence replace(Call& call) {
  Regex& regex = advancing_regex(call, 3);
  const std::string_view replacement = call.text(2);
  if (!regex.is_literal()) {
    check_replacement(replacement);
  }
  TextBuilder out;
  const std::string_view rest = for_each_match(call, regex, [&](std::string_view before) {
    out.append(before);
    if (regex.is_literal()) {
      out.append(replacement);
    } else {
      append_replacement(out, replacement, regex);
    }
  });
  if (rest.size() == call.text(0).size()) {
    return call.item(0).substring(rest);
  }
  out.append(rest);
  return out.finish();
}

Sequence tokenize(Call& call) {
  Sequence tokens;
  const auto add = [&](std::string_view token) { tokens.push_back(call.item(0).substring(token)); };
  if (call.arity() == 1) {
    for_each_word(call.text(0), add);
  } else if (Regex& regex = advancing_regex(call, 2); !call.text(0).empty()) {
    add(for_each_match(call, regex, add));
  }
  return tokens;
}

/// Builds the result of fn:analyze-string.
class Analysis {
public:
  explicit Analysis(const Regex& regex) : regex_(regex), inner_groups_(regex.parents().size()) {
    for (std::size_t group = 1; group < inner_groups_.size(); ++group) {
      inner_groups_[regex.parents()[group]].push_back(group);
    }
    tree_.start_element(name("analyze-string-result"));
    tree_.declare_namespace("", ns::fn);
  }

  void add_non_match(std::string_view text) {
    if (!text.empty()) {
      tree_.start_element(non_match_);
      tree_.text(text);
      tree_.close();
    }
  }

  void add_match() {
    tree_.start_element(match_);
    add_content(0);
    tree_.close();
  }

  Item finish() {
    tree_.close();
    return root_of(tree_.finish());
  }

private:
  NameId name(std::string_view local) { return tree_.intern(QName(ns::fn, local)); }

  /// A repeated group may keep a capture from an earlier round, out of the order of the numbers or
  /// outside the latest capture of the group around it. One that lies outside is left out.
  void add_content(std::size_t group) {
    std::vector<std::tuple<const char*, const char*, std::size_t>> captures;
    for (const std::size_t inner : inner_groups_[group]) {
      if (const std::optional<std::string_view> text = regex_.group(inner)) {
        captures.emplace_back(text->begin(), text->end(), inner);
      }
    }
    std::sort(captures.begin(), captures.end());
    std::string_view rest = *regex_.group(group);
    for (const auto& [begin, end, inner] : captures) {
      if (begin >= rest.begin() && end <= rest.end()) {
        tree_.text({rest.begin(), begin});
        tree_.start_element(group_);
        tree_.attribute(number_, std::to_string(inner));
        add_content(inner);
        tree_.close();
        rest = {end, rest.end()};
      }
    }
    tree_.text(rest);
  }

  const Regex& regex_;
  std::vector<std::vector<std::size_t>> inner_groups_;
  TreeBuilder tree_;
  NameId match_ = name("match");
  NameId non_match_ = name("non-match");
  NameId group_ = name("group");
  NameId number_ = tree_.intern(QName("nr"));
};

Sequence analyze_string(Call& call) {
  Regex& regex = advancing_regex(call, 2);
  Analysis analysis(regex);
  analysis.add_non_match(for_each_match(call, regex, [&](std::string_view before) {
    analysis.add_non_match(before);
    analysis.add_match();
  }));
  return analysis.finish();
}

constexpr Builtin functions[] = {
    {"fn:matches(xs:string?, xs:string[, xs:string]) as xs:boolean", matches},
    {"fn:replace(xs:string?, xs:string, xs:string[, xs:string]) as xs:string", replace},
    {"fn:tokenize(xs:string?[, xs:string[, xs:string]]) as xs:string*", tokenize},
    {"fn:analyze-string(xs:string?, xs:string[, xs:string]) as element(fn:analyze-string-result)",
     analyze_string, Uses::new_nodes},
};

}  // namespace

Family string_pattern_functions() {
  return functions;
}

}  // namespace pando
