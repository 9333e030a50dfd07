#include "xquery/functions/regex/regex.hpp"

#include <algorithm>

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#include "xquery/model/error.hpp"
#include "xquery/model/unicode.hpp"

namespace pando::regex {
namespace {

constexpr std::size_t cached_patterns = 64;

/// The steps that a match from one start may take: a fixed number, and a few for each byte.
constexpr std::size_t backtracking_steps = 100'000'000;
constexpr std::size_t steps_per_byte = 16;
/// Address space for the backtracking points of one match. Pages are touched only as needed.
constexpr std::size_t first_stack_bytes = std::size_t{32} << 10;
constexpr std::size_t largest_stack_bytes = std::size_t{256} << 20;
/// PCRE2 cannot be interrupted, so it is given this many bytes' worth of starts at a time.
constexpr std::size_t window_bytes = 512;

template <class T, void (*free)(T*)>
struct Deleter {
  void operator()(T* object) const { free(object); }
};
template <class T, void (*free)(T*)>
using Owned = std::unique_ptr<T, Deleter<T, free>>;

template <class T>
T* allocated(T* object) {
  if (!object) {
    throw std::bad_alloc();
  }
  return object;
}

PCRE2_SPTR code_units(std::string_view text) {
  return reinterpret_cast<PCRE2_SPTR>(text.empty() ? "" : text.data());
}

std::string message_for(int code) {
  PCRE2_UCHAR buffer[128] = {};
  pcre2_get_error_message(code, buffer, sizeof buffer);
  return reinterpret_cast<const char*>(buffer);
}

pcre2_code* compile(const Translation& translation, Flags flags, std::string_view source) {
  const Owned<pcre2_compile_context, pcre2_compile_context_free> context(
      allocated(pcre2_compile_context_create(nullptr)));
  pcre2_set_newline(context.get(), PCRE2_NEWLINE_LF);
  const std::uint32_t options = PCRE2_UTF | PCRE2_MATCH_UNSET_BACKREF | PCRE2_USE_OFFSET_LIMIT |
                                (flags.ignore_case ? PCRE2_CASELESS : 0) |
                                (flags.dot_all ? PCRE2_DOTALL : 0);
  int error = 0;
  PCRE2_SIZE offset = 0;
  pcre2_code* code = pcre2_compile(code_units(translation.pattern), translation.pattern.size(),
                                   options, &error, &offset, context.get());
  if (!code) {
    raise("XPDY0130", "cannot compile the regular expression '{}': {}", excerpt(source),
          message_for(error));
  }
  return code;
}

/// The limits and the stack of this thread's matches.
class MatchContext {
public:
  MatchContext() {
    pcre2_jit_stack_assign(get(), nullptr, stack_.get());
    pcre2_set_heap_limit(get(), largest_stack_bytes >> 10);
  }
  pcre2_match_context* get() const { return context_.get(); }

private:
  Owned<pcre2_jit_stack, pcre2_jit_stack_free> stack_{
      pcre2_jit_stack_create(first_stack_bytes, largest_stack_bytes, nullptr)};
  Owned<pcre2_match_context, pcre2_match_context_free> context_{
      allocated(pcre2_match_context_create(nullptr))};
};

}  // namespace

struct Regex::Compiled {
  explicit Compiled(pcre2_code* compiled)
      : code(compiled),
        match(allocated(pcre2_match_data_create_from_pattern(compiled, nullptr))),
        offsets(pcre2_get_ovector_pointer(match.get())),
        run(pcre2_jit_compile(compiled, PCRE2_JIT_COMPLETE) == 0 ? pcre2_jit_match : pcre2_match) {}

  Owned<pcre2_code, pcre2_code_free> code;
  Owned<pcre2_match_data, pcre2_match_data_free> match;
  const PCRE2_SIZE* offsets;
  /// The interpreter serves where the system allows no code to be generated.
  decltype(&pcre2_match) run;
};

Regex::Regex(std::string_view pattern, std::string_view flags)
    : pattern_(pattern),
      flag_letters_(flags),
      flags_(Flags::parse(flags)),
      translation_(translate(pattern, flags_)),
      compiled_(std::make_unique<Compiled>(compile(translation_, flags_, pattern))) {
  matches_empty_ = search_window(0, 0);
}

Regex::~Regex() = default;

Regex& Regex::cached(std::string_view pattern, std::string_view flags) {
  thread_local std::vector<std::unique_ptr<Regex>> recent;  // the latest first
  auto found = std::ranges::find_if(recent, [&](const std::unique_ptr<Regex>& regex) {
    return regex->pattern_ == pattern && regex->flag_letters_ == flags;
  });
  if (found == recent.end()) {
    auto regex = std::make_unique<Regex>(pattern, flags);
    recent.resize(std::min(recent.size() + 1, cached_patterns));
    found = recent.end() - 1;
    *found = std::move(regex);
  }
  std::rotate(recent.begin(), found, found + 1);
  return *recent.front();
}

bool Regex::search(std::string_view text, std::size_t from, Callback<void()> poll) {
  if (translation_.lowered_count && text.size() >= largest_count) {
    raise("XPDY0130", "the regular expression '{}' has a count above {}", excerpt(pattern_),
          largest_count);
  }
  text_ = text;
  do {
    poll();
    std::size_t last_start = std::min(from + window_bytes, text.size());
    while (last_start < text.size() && is_continuation(text[last_start])) {
      ++last_start;
    }
    if (search_window(from, last_start)) {
      return true;
    }
    from = last_start;
  } while (from < text.size());
  return false;
}

std::optional<std::string_view> Regex::group(std::size_t number) const {
  const PCRE2_SIZE* offsets = compiled_->offsets + 2 * number;
  if (offsets[0] == PCRE2_UNSET) {
    return std::nullopt;
  }
  return text_.substr(offsets[0], offsets[1] - offsets[0]);
}

bool Regex::search_window(std::size_t first_start, std::size_t last_start) {
  thread_local const MatchContext context;
  const std::size_t steps = backtracking_steps + steps_per_byte * text_.size();
  pcre2_set_match_limit(context.get(), std::min<std::size_t>(steps, INT32_MAX));
  pcre2_set_offset_limit(context.get(), last_start);
  const int result =
      compiled_->run(compiled_->code.get(), code_units(text_), text_.size(), first_start,
                     PCRE2_NO_UTF_CHECK, compiled_->match.get(), context.get());
  if (result < 0 && result != PCRE2_ERROR_NOMATCH) {
    raise("XPDY0130", "the regular expression '{}' backtracks too much on '{}': {}",
          excerpt(pattern_), excerpt(text_), message_for(result));
  }
  return result >= 0;
}

}  // namespace pando::regex
