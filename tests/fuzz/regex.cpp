// Any regular expression compiles and searches, or gives an Error. The input is FLAGS~PATTERN~TEXT.

#include "xquery/functions/regex/regex.hpp"

#include <algorithm>
#include <cstdlib>

#include "xquery/model/error.hpp"
#include "xquery/model/unicode.hpp"

namespace pando {
namespace {

bool is_utf8(std::string_view bytes) {
  return find_invalid_utf8(bytes) == std::string_view::npos;
}

std::string_view take_field(std::string_view& input) {
  const std::string_view field = input.substr(0, input.find('~'));
  input.remove_prefix(std::min(field.size() + 1, input.size()));
  return field;
}

void search(std::string_view input) {
  const std::string_view flags = take_field(input);
  regex::Regex expression(take_field(input), flags);
  if (!expression.search(input, 0, [] {})) {
    return;
  }
  for (std::size_t number = 0; number < expression.parents().size(); ++number) {
    if (!is_utf8(expression.group(number).value_or(""))) {
      std::abort();
    }
  }
}

}  // namespace
}  // namespace pando

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  try {
    if (pando::is_utf8({data, size})) {
      pando::search({data, size});
    }
  } catch (const pando::Error& error) {
    error.report();
  }
  return 0;
}
