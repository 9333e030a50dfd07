// Any text parses as JSON or gives an Error, in both of the parser's uses. The first byte chooses
// the options.

#include "xquery/model/unicode.hpp"
#include "xquery/query.hpp"

namespace pando {
namespace {

constexpr const char* parse_with_options = R"(
  let $options := map {
    'liberal': $choice mod 2 = 1,
    'escape': $choice idiv 2 mod 2 = 1,
    'duplicates': ('reject', 'use-first', 'use-last', 'retain')[$choice idiv 4 mod 4 + 1]
  }
  return if ($choice idiv 16 mod 2 = 1)
    then xml-to-json(json-to-xml($text, $options))
    else serialize(parse-json($text, $options), map { 'method': 'json' }))";

void parse(std::uint8_t choice, std::string_view text) {
  static const Query query = Query::compile(
      {.main = {.text = parse_with_options}, .variables = {QName("choice"), QName("text")}});
  Source nothing;
  Evaluation evaluation(query, nothing,
                        {.variables = {{QName("choice"), Item::integer(choice)},
                                       {QName("text"), Item::borrowed(text)}},
                         .threads = 1});
  try {
    evaluation.run();
  } catch (const Error& error) {
    error.report();
  }
}

}  // namespace
}  // namespace pando

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  const std::string_view input(data, size);
  if (!input.empty() && pando::find_invalid_utf8(input.substr(1)) == std::string_view::npos) {
    pando::parse(static_cast<std::uint8_t>(input.front()), input.substr(1));
  }
  return 0;
}
