// Constructors that are written as XML (XQuery 3.9.1, 3.9.2). They are read a character at a time.

#include <algorithm>
#include <unordered_set>

#include "xquery/model/ascii.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/unicode.hpp"
#include "xquery/syntax/expression_parser.hpp"

namespace pando::syntax {

using ast::ExprPtr;
using ast::Kind;

namespace {

/// Each constructor holds its own copy of the bindings in scope, so their sum needs a bound.
constexpr std::size_t binding_bytes_limit = 16 * limits::query_bytes;

bool is_declaration(const Token& attribute_name) {
  return attribute_name.is("xmlns") || attribute_name.text.starts_with("xmlns:");
}

bool is_reserved_target(std::string_view target) {
  return ascii_lower_case(target) == "xml";
}

std::string_view constant_value(const ast::Expr& attribute) {
  return attribute.operands.empty() ? "" : attribute[0].as<ast::Literal>().value.as_text();
}

/// Moves on to the next of `stops`, but by at least one character, and returns what it passed.
std::string_view take_run(Scanner& in, std::string_view stops) {
  const std::string_view run = in.rest().substr(0, in.rest().find_first_of(stops, 1));
  in.skip(run.size());
  return run;
}

}  // namespace

ExprPtr ExpressionParser::direct_constructor() {
  const Offset at = in_.offset();
  if (in_.accept_raw("<!--")) {
    return direct_comment(at);
  }
  if (in_.accept_raw("<?")) {
    return direct_instruction(at);
  }
  in_.expect_raw("<");
  return direct_element(at);
}

ExprPtr ExpressionParser::direct_comment(Offset at) {
  const std::string_view text = in_.take_until("-->", "comment", at);
  if (text.find("--") != text.npos || text.ends_with('-')) {
    in_.fail(at, "a comment cannot hold '--' or end with '-'");
  }
  return make(Kind::comment, at, string_constant(text, at));
}

ExprPtr ExpressionParser::direct_instruction(Offset at) {
  const Token target = in_.take_raw_name("the target of a processing instruction");
  if (target.kind != Token::Kind::ncname || is_reserved_target(target.text)) {
    in_.fail(target.at, fmt::format("'{}' cannot be the target of a processing instruction",
                                    excerpt(target.text)));
  }
  std::string_view data;
  if (in_.skip_whitespace()) {
    data = in_.take_until("?>", "processing instruction", at);
  } else {
    in_.expect_raw("?>");
  }
  auto instruction =
      make<ast::Constructor>(Kind::processing_instruction, at, string_constant(data, at));
  instruction->name = QName(target.text);
  return instruction;
}

ExprPtr ExpressionParser::direct_element(Offset at) {
  const Nesting::Level level(nesting_);
  const Token name = tag_name("the name of an element");
  const StaticContext& outer_statics = names_.statics();
  Bindings outer_declarations = enclosing_declarations_;
  enter_scope(declarations_ahead());

  auto element = make<ast::Constructor>(Kind::element, at);
  element->name = names_.resolve(name, names_.element_namespace());
  charge_for(enclosing_declarations_);
  element->namespaces = enclosing_declarations_;
  attributes(*element);
  if (!in_.accept_raw("/>")) {
    in_.expect_raw(">");
    element_content(*element, name);
  }

  names_.set_statics(outer_statics);
  enclosing_declarations_ = std::move(outer_declarations);
  return element;
}

Token ExpressionParser::tag_name(std::string_view what) {
  const Token name = in_.take_raw_name(what);
  if (name.kind == Token::Kind::braced_name) {
    in_.fail(name.at, "a name in a tag cannot have the form Q{uri}name");
  }
  return name;
}

/// An xmlns attribute also governs the attributes before it, so a start tag is read twice: first
/// only for its declarations. The tags nested in its attributes are skimmed by that same first
/// reading, so no text is read more than twice.
ExpressionParser::Bindings ExpressionParser::declarations_ahead() {
  const Offset start = in_.offset();
  if (skimming_ || start >= last_xmlns_) {
    return {};
  }
  if (!skimmed_.contains(start)) {
    const bool was_rejected = in_.has_rejection();
    const std::size_t variables = program_.variables.size();
    skimming_ = true;
    attributes(*make(Kind::element, start));
    skimming_ = false;
    program_.variables.resize(variables);
    if (!was_rejected) {
      in_.withdraw_rejection();
    }
    in_.seek(start);
  }
  return std::move(skimmed_.extract(start).mapped());
}

void ExpressionParser::enter_scope(const Bindings& declarations) {
  if (declarations.empty()) {
    return;
  }
  charge_for(names_.statics().namespaces);
  StaticContext& inner = program_.contexts.emplace_back(names_.statics());
  for (const NamespaceBinding& declared : declarations) {
    if (declared.prefix == "xml") {
      continue;
    }
    inner.namespaces.push_back(declared);
    std::erase_if(enclosing_declarations_,
                  [&](const NamespaceBinding& outer) { return outer.prefix == declared.prefix; });
    enclosing_declarations_.push_back(declared);
  }
  names_.set_statics(inner);
}

void ExpressionParser::charge_for(const Bindings& copied) {
  for (const NamespaceBinding& binding : copied) {
    binding_bytes_ += sizeof binding + binding.prefix.size() + binding.uri.size();
  }
  if (binding_bytes_ > binding_bytes_limit) {
    in_.raise_at(in_.offset(),
                 Error("XPDY0130", "too many namespaces are in scope on too many constructors"));
  }
}

void ExpressionParser::attributes(ast::Expr& element) {
  const Offset start = in_.offset();
  Bindings declarations;
  std::unordered_set<QName> seen;
  while (in_.skip_whitespace() && !in_.rest().starts_with('/') && !in_.rest().starts_with('>')) {
    const Token name = tag_name("an attribute, '>' or '/>'");
    auto attribute = make<ast::Constructor>(Kind::attribute, name.at);
    attribute->direct = true;
    const bool is_constant = attribute_value(*attribute);
    if (is_declaration(name)) {
      if (!is_constant) {
        in_.raise_at(name.at, Error("XQST0022", "a namespace URI cannot be computed here"));
      }
      add_declaration(declarations, name, collapse_whitespace(constant_value(*attribute)));
      continue;
    }
    attribute->name = names_.resolve(name, {});
    if (!seen.insert(attribute->name).second) {
      in_.reject(name.at, "XQST0040", "the attribute {} is given twice", excerpt(name.text));
    }
    element.operands.push_back(std::move(attribute));
  }
  if (skimming_) {
    skimmed_[start] = std::move(declarations);
  }
}

/// From the `=` to the closing quote. Says whether it has no enclosed expression.
bool ExpressionParser::attribute_value(ast::Expr& attribute) {
  in_.skip_whitespace();
  in_.expect_raw("=");
  in_.skip_whitespace();
  const Offset start = in_.offset();
  const bool single = in_.accept_raw("'");
  if (!single && !in_.accept_raw("\"")) {
    in_.expected_raw("a value in quotes");
  }
  const std::string_view quote = single ? "'" : "\"";
  bool is_constant = true;
  while (true) {
    const Offset at = in_.offset();
    if (const std::string text = attribute_text(quote.front()); !text.empty()) {
      attribute.operands.push_back(string_constant(text, at));
    }
    if (in_.accept_raw(quote)) {
      return is_constant;
    }
    if (in_.rest().empty()) {
      in_.fail(start, fmt::format("this attribute value has no closing {}", quote));
    }
    is_constant = false;
    attribute.operands.push_back(enclosed_expr());
  }
}

/// Up to the closing quote or an enclosed expression, normalized as XML 3.3.3 says.
std::string ExpressionParser::attribute_text(char quote) {
  std::string text;
  while (!in_.rest().empty()) {
    if (take_escape(text)) {
      continue;
    }
    const std::string_view rest = in_.rest();
    const bool doubled = rest[0] == quote && rest.size() > 1 && rest[1] == quote;
    if (rest[0] == '{' || (rest[0] == quote && !doubled)) {
      break;
    }
    if (rest[0] == '<') {
      in_.fail(in_.offset(), "a '<' in an attribute value must be written as &lt;");
    }
    text += is_space(rest[0]) ? ' ' : rest[0];
    in_.skip(doubled ? 2 : 1);
  }
  return text;
}

void ExpressionParser::add_declaration(Bindings& declarations, const Token& name, std::string uri) {
  const std::string_view prefix = name.is("xmlns") ? "" : name.text.substr(name.text.find(':') + 1);
  if (prefix == "xmlns" || uri == ns::xmlns || (prefix == "xml") != (uri == ns::xml)) {
    in_.reject(name.at, "XQST0070", "the prefixes xml and xmlns, and their URIs, are reserved");
  } else if (std::ranges::count(declarations, prefix, &NamespaceBinding::prefix) > 0) {
    in_.reject(name.at, "XQST0071", "the attribute {} is given twice", excerpt(name.text));
  } else if (uri.empty() && !prefix.empty()) {
    in_.reject(name.at, "XQST0085", "{} cannot be empty in XML 1.0", excerpt(name.text));
  } else {
    charge_for(declarations);
    declarations.push_back({std::string(prefix), std::move(uri)});
  }
}

void ExpressionParser::element_content(ast::Expr& element, const Token& name) {
  while (true) {
    element_text(element);
    if (in_.rest().empty()) {
      in_.fail(element.at.offset, fmt::format("<{}> has no end tag", excerpt(name.text)));
    }
    if (in_.accept_raw("</")) {
      return end_tag(name);
    }
    if (in_.rest().starts_with('<')) {
      ExprPtr& nested = element.operands.emplace_back(direct_constructor());
      if (nested->kind == Kind::element) {
        nested->as<ast::Constructor>().direct = true;
      }
      continue;
    }
    element.operands.push_back(enclosed_expr());
  }
}

/// Adds the characters up to the next tag or enclosed expression, unless they are boundary space.
void ExpressionParser::element_text(ast::Expr& element) {
  const Offset at = in_.offset();
  std::string text;
  bool significant = defaults_.preserve_boundary_space;
  while (!in_.rest().empty()) {
    const Offset piece = in_.offset();
    if (take_escape(text)) {
      significant = true;
    } else if (in_.accept_raw("<![CDATA[")) {
      text += in_.take_until("]]>", "CDATA section", piece);
      significant = true;
    } else if (in_.rest().starts_with('<') || in_.rest().starts_with('{')) {
      break;
    } else {
      const std::string_view run = take_run(in_, "<&{}");
      text += run;
      significant = significant || !trim(run).empty();
    }
  }
  if (significant && !text.empty()) {
    element.operands.push_back(make(Kind::text, at, string_constant(text, at)));
  }
}

/// Appends what a reference or a doubled brace at the cursor stands for, if one is there.
bool ExpressionParser::take_escape(std::string& out) {
  const char first = in_.rest().front();
  if (first == '&') {
    in_.take_reference(out);
    return true;
  }
  if (in_.accept_raw("{{") || in_.accept_raw("}}")) {
    out += first;
    return true;
  }
  if (first == '}') {
    in_.fail(in_.offset(), "a '}' in a constructor's text must be written as '}}'");
  }
  return false;
}

void ExpressionParser::end_tag(const Token& start_name) {
  const Token name = tag_name("the name of an element");
  if (name.text != start_name.text) {
    in_.raise_at(name.at,
                 Error("XQST0118", fmt::format("expected </{}> but found </{}>",
                                               excerpt(start_name.text), excerpt(name.text))));
  }
  in_.skip_whitespace();
  in_.expect_raw(">");
}

}  // namespace pando::syntax
