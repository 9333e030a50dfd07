#include "xquery/compile/analyze.hpp"

#include <map>

#include <catch2/catch.hpp>

#include "tests/support/repeated.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/syntax/parse_type.hpp"

namespace pando {
namespace {

std::optional<Error> error_of(std::string query, const ModuleLoader& loader = {}) {
  QueryText text{.main = {.text = std::move(query), .uri = "file:/q/main.xq"}};
  try {
    analyze(text, loader);
  } catch (const Error& error) {
    return error;
  }
  return std::nullopt;
}

std::string code_of(std::string query, const ModuleLoader& loader = {}) {
  const std::optional<Error> error = error_of(std::move(query), loader);
  return error ? std::string(error->code().local()) : "none";
}

ModuleLoader loader_of(std::map<std::string, std::string> files) {
  return [files = std::move(files)](const std::string&, const std::vector<std::string>& hints) {
    std::vector<ModuleText> found;
    for (const std::string& hint : hints) {
      found.push_back({files.at(hint), hint, hint});
    }
    return found;
  };
}

std::vector<std::string> files_of(const ast::Program& program) {
  std::vector<std::string> files;
  for (const ModuleText& module : program.modules) {
    files.push_back(module.file);
  }
  return files;
}

TEST_CASE("a syntax error says what was expected, and where in characters") {
  const Error error = error_of("\xEF\xBB\xBF(: é :)\r\nfor $é in 1 retrun $é\r\n").value();
  CHECK(error.message() == "expected 'return' but found 'retrun'");
  CHECK(error.location()->line == 2);
  CHECK(error.location()->column == 13);
  CHECK(error.location()->line_text == "for $é in 1 retrun $é");
}

TEST_CASE("a call with the wrong number of arguments is told the right ones") {
  CHECK(error_of("not(1, 2)").value().message() == "not() takes 1 argument, not 2");
}

TEST_CASE("bytes that are no XML characters are refused") {
  CHECK(code_of("'\xFF'") == "XPST0003");
  CHECK(code_of(std::string("'\0'", 3)) == "XPST0003");
}

TEST_CASE("the height of the tree is limited, however it comes about") {
  constexpr std::size_t many = 100'000;
  CHECK(code_of(repeated("(", many)) == "XPDY0130");
  CHECK(code_of(repeated("<a>", many)) == "XPDY0130");
  CHECK(code_of(repeated("-", many) + "1") == "XPDY0130");
  CHECK(code_of("1" + repeated("+1", many)) == "XPDY0130");
  CHECK(code_of("a" + repeated("/a", many)) == "XPDY0130");
  CHECK(code_of("a" + repeated("[1]", many)) == "XPDY0130");
  CHECK(code_of(repeated("let $a := 1 ", many) + "return 1") == "XPDY0130");
  CHECK(code_of("1 instance of " + repeated("array(", many)) == "XPDY0130");
  CHECK(code_of(repeated("(", 100) + "1" + repeated(repeated("+1", 100) + ")", 100)) == "XPDY0130");
  CHECK(code_of(repeated(" ", limits::query_bytes) + "1") == "XPDY0130");
}

TEST_CASE("lists are flat, and so may be long") {
  CHECK(code_of("1" + repeated(",1+1", 10'000)) == "none");
  CHECK(code_of("1" + repeated("||1", 10'000)) == "none");
}

TEST_CASE("start tags nested in attributes are not parsed an exponential number of times") {
  CHECK(code_of(repeated("<p:a b='{", 100) + repeated("}' xmlns:p='u'/>", 100)) == "none");
}

TEST_CASE("a query with its loaded modules compiles to the same program without a loader") {
  const ModuleLoader loader = loader_of({
      {"file:/q/lib/a1.xq",
       "module namespace a = 'a'; import module namespace b = 'b' at 'b.xq';"
       "declare function a:one() { b:f() };"},
      {"file:/q/lib/b.xq",
       "module namespace b = 'b'; import module namespace a = 'a' at 'a1.xq', 'a2.xq';"
       "declare function b:f() { a:one(), a:two() };"},
      {"file:/q/lib/a2.xq", "module namespace a = 'a'; declare function a:two() { 2 };"},
  });
  QueryText text{.main = {.text = "import module namespace a = 'a' at 'lib/a1.xq'; a:one()",
                          .uri = "file:/q/main.xq"}};
  const Analyzed first = analyze(text, loader);
  REQUIRE(text.modules.size() == 3);
  CHECK(files_of(*analyze(text, {}).program) == files_of(*first.program));
}

TEST_CASE("a module sees only the public declarations of what it imports") {
  const ModuleLoader loader = loader_of({
      {"file:/q/a.xq",
       "module namespace a = 'a'; import module namespace b = 'b' at 'b.xq';"
       "declare %private variable $a:hidden := $b:v; declare variable $a:shown := $a:hidden;"},
      {"file:/q/b.xq", "module namespace b = 'b'; declare variable $b:v := 1;"},
  });
  const std::string import = "import module namespace a = 'a' at 'a.xq';";
  CHECK(code_of(import + "$a:shown", loader) == "none");
  CHECK(code_of(import + "$a:hidden", loader) == "XPST0008");
  CHECK(code_of(import + "$Q{b}v", loader) == "XPST0008");
  CHECK(code_of(import + "declare variable $a:shown := 1; 1", loader) == "XQST0049");
  CHECK(code_of("import module 'other' at 'b.xq'; 1", loader) == "XQST0059");
}

TEST_CASE("a sequence type prints as it was written") {
  const std::string type = GENERATE("xs:integer?", "element(a)*", "map(xs:string, node()+)",
                                    "array(*)", "empty-sequence()", "item()*");
  CHECK(parse_sequence_type(type).to_string() == type);
}

}  // namespace
}  // namespace pando
