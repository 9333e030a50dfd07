#include "xquery/functions/pictures/numbering.hpp"

#include <algorithm>

#include "xquery/model/ascii.hpp"
#include "xquery/model/cast.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/lexical_scanner.hpp"
#include "xquery/model/unicode.hpp"

namespace pando {
namespace {

/// Words, and every other sequence, end before this.
constexpr std::int64_t sequence_end = powers_of_ten.back();

/// Sequences that go on like the columns of a spreadsheet. Each is named by its first letter.
constexpr std::u32string_view alphabets[] = {
    U"abcdefghijklmnopqrstuvwxyz",    U"ABCDEFGHIJKLMNOPQRSTUVWXYZ",
    U"αβγδεζηθικλμνξοπρστυφχψω",      U"ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ",
    U"абвгдежзиклмнопрстуфхцчшщыэюя", U"АБВГДЕЖЗИКЛМНОПРСТУФХЦЧШЩЫЭЮЯ",
};

/// Sequences with one character for each number from 1.
constexpr std::u32string_view symbol_runs[] = {
    U"①②③④⑤⑥⑦⑧⑨⑩⑪⑫⑬⑭⑮⑯⑰⑱⑲⑳㉑㉒㉓㉔㉕㉖㉗㉘㉙㉚㉛㉜㉝㉞㉟㊱㊲㊳㊴㊵㊶㊷㊸㊹㊺㊻㊼㊽㊾㊿",
    U"⑴⑵⑶⑷⑸⑹⑺⑻⑼⑽⑾⑿⒀⒁⒂⒃⒄⒅⒆⒇",
    U"⒈⒉⒊⒋⒌⒍⒎⒏⒐⒑⒒⒓⒔⒕⒖⒗⒘⒙⒚⒛",
};

std::string alphabetic(std::int64_t number, std::u32string_view alphabet) {
  std::u32string letters;
  const std::int64_t base = std::ssize(alphabet);
  for (; number > 0; number = (number - 1) / base) {
    letters.insert(0, 1, alphabet[(number - 1) % base]);
  }
  return from_characters(letters);
}

std::string roman(std::int64_t number) {
  constexpr std::pair<int, std::string_view> numerals[] = {
      {1000, "M"}, {900, "CM"}, {500, "D"}, {400, "CD"}, {100, "C"}, {90, "XC"}, {50, "L"},
      {40, "XL"},  {10, "X"},   {9, "IX"},  {5, "V"},    {4, "IV"},  {1, "I"}};
  std::string text;
  for (const auto& [value, numeral] : numerals) {
    for (; number >= value; number -= value) {
      text += numeral;
    }
  }
  return text;
}

/// Empty if the token names no sequence that has this number.
std::string in_sequence(std::int64_t number, char32_t token) {
  constexpr std::int64_t roman_end = 10'000;
  if ((token == 'I' || token == 'i') && number < roman_end) {
    return token == 'I' ? roman(number) : ascii_lower_case(roman(number));
  }
  if (token == U'一') {
    return Language::find("ja")->words(number, {});
  }
  for (const std::u32string_view alphabet : alphabets) {
    if (token == alphabet.front()) {
      return alphabetic(number, alphabet);
    }
  }
  for (const std::u32string_view run : symbol_runs) {
    if (token == run.front() && number >= 1 && number <= std::ssize(run)) {
      return from_characters(run.substr(number - 1, 1));
    }
  }
  return {};
}

/// Reads `([co](\(.+\))?)?[at]?`. No sequence here tells alphabetic from traditional.
std::optional<NumberForm> parse_modifier(std::string_view modifier) {
  if (modifier.ends_with('a') || modifier.ends_with('t')) {
    modifier.remove_suffix(1);
  }
  if (modifier.empty()) {
    return NumberForm();
  }
  LexicalScanner in(modifier);
  NumberForm form{in.take('o')};
  if (!form.ordinal && !in.take('c')) {
    return std::nullopt;
  }
  if (in.at_end()) {
    return form;
  }
  if (!in.take('(') || in.rest().size() < 2 || !in.rest().ends_with(')')) {
    return std::nullopt;
  }
  form.variation = in.rest().substr(0, in.rest().size() - 1);
  return form;
}

}  // namespace

std::optional<Numbering> Numbering::parse(std::u32string_view token, NumberForm form) {
  Numbering numbering;
  numbering.form_ = std::move(form);
  if (!has_digit(token)) {
    numbering.token_ = token;
  } else if (std::optional<DigitPattern> pattern = DigitPattern::parse(token)) {
    numbering.digits_ = std::move(*pattern);
  } else {
    return std::nullopt;
  }
  return numbering;
}

std::string Numbering::format(std::string_view digits, const Language& language) const {
  const auto number =
      static_cast<std::int64_t>(std::min<Int128>(value_of_digits(digits), sequence_end));
  if (number < sequence_end) {
    if (const std::optional<LetterCase> letter_case = letter_case_of(token_, 'w')) {
      return language.in_case(language.words(number, form_), *letter_case);
    }
    std::string text = token_.size() == 1 ? in_sequence(number, token_.front()) : "";
    if (!text.empty()) {
      return text;
    }
  }
  std::string text = from_characters(digits_.apply(digits));
  if (form_.ordinal) {
    constexpr std::size_t deciding_digits = 9;
    const std::string_view last =
        digits.substr(digits.size() - std::min(digits.size(), deciding_digits));
    text += language.ordinal_suffix(static_cast<std::int64_t>(value_of_digits(last)));
  }
  return text;
}

std::optional<LetterCase> letter_case_of(std::u32string_view token, char letter) {
  const char32_t both[] = {static_cast<char32_t>(ascii_upper(letter)),
                           static_cast<char32_t>(letter)};
  const std::u32string_view title(both, 2);
  if (token == title) {
    return LetterCase::title;
  }
  if (token == title.substr(0, 1)) {
    return LetterCase::upper;
  }
  return token == title.substr(1) ? std::optional(LetterCase::lower) : std::nullopt;
}

std::string format_integer(const Item& integer, std::string_view picture,
                           const Language& language) {
  const std::size_t split = picture.rfind(';');
  const std::optional<NumberForm> form =
      parse_modifier(split == picture.npos ? "" : picture.substr(split + 1));
  if (!form) {
    raise("FODF1310", "the picture '{}' has an invalid modifier after its ';'", excerpt(picture));
  }
  const std::u32string token = picture_characters(picture.substr(0, split));
  const std::optional<Numbering> numbering = Numbering::parse(token, *form);
  if (token.empty() || !numbering) {
    raise("FODF1310", "the picture '{}' does not start with a valid format token",
          excerpt(picture));
  }
  const std::string text = to_text(integer);
  const std::size_t sign = text.starts_with('-') ? 1 : 0;
  return text.substr(0, sign) + numbering->format(std::string_view(text).substr(sign), language);
}

}  // namespace pando
