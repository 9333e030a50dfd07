#include "runtime/line_editor.hpp"

#include <cerrno>
#include <clocale>
#include <iostream>

#include <histedit.h>
#include <langinfo.h>
#include <unistd.h>

#include "xquery/model/unicode.hpp"

namespace pando::runtime {
namespace {

constexpr int history_entries = 1000;

std::string utf8_of(std::wstring_view text) {
  std::string bytes;
  for (const wchar_t character : text) {
    append_character(bytes, static_cast<char32_t>(character));
  }
  return bytes;
}

std::wstring_view text_in(EditLine* editor) {
  const LineInfoW& line = *el_wline(editor);
  return {line.buffer, line.lastchar};
}

/// An arrow moves within an entry while it can, and then through the history.
unsigned char move_vertically(EditLine* editor, bool is_up) {
  const std::wstring_view text = text_in(editor);
  const auto cursor = static_cast<std::size_t>(el_wline(editor)->cursor - text.data());
  const auto start_of_line = [text](std::size_t at) { return text.substr(0, at).rfind(L'\n') + 1; };
  const std::size_t start = start_of_line(cursor);
  const std::size_t end = text.find(L'\n', cursor);
  if (is_up ? start == 0 : end == std::wstring_view::npos) {
    el_push(editor, is_up ? "\x10" : "\x0e");
    return CC_NORM;
  }
  const std::size_t other = is_up ? start_of_line(start - 1) : end + 1;
  const std::size_t target =
      std::min({other + (cursor - start), text.find(L'\n', other), text.size()});
  el_cursor(editor, static_cast<int>(target) - static_cast<int>(cursor));
  return CC_CURSOR;
}

}  // namespace

class LineEditor::Terminal {
public:
  Terminal(const LineEditor& owner, std::string history_file)
      : owner_(owner), history_file_(std::move(history_file)) {
    std::setlocale(LC_CTYPE, "");
    if (std::string_view(nl_langinfo(CODESET)) != "UTF-8") {
      std::setlocale(LC_CTYPE, "C.UTF-8");
    }
    editor_.reset(el_init("pando", stdin, stdout, stderr));
    EditLine* const editor = editor_.get();
    history(history_.get(), &event_, H_SETSIZE, history_entries);
    history(history_.get(), &event_, H_SETUNIQUE, 1);
    history(history_.get(), &event_, H_LOAD, history_file_.c_str());
    el_set(editor, EL_CLIENTDATA, this);
    el_set(editor, EL_EDITOR, "emacs");
    el_set(editor, EL_SIGNAL, 1);
    el_set(editor, EL_HIST, history, history_.get());
    el_set(
        editor, EL_PROMPT, +[](EditLine*) { return "pando> "; });
    el_wset(editor, EL_ADDFN, L"enter", L"Run, or go on", enter);
    el_wset(
        editor, EL_ADDFN, L"up", L"Up",
        +[](EditLine* it, wint_t) { return move_vertically(it, true); });
    el_wset(
        editor, EL_ADDFN, L"down", L"Down",
        +[](EditLine* it, wint_t) { return move_vertically(it, false); });
    for (const auto& [key, action] : {std::pair("\n", "enter"),
                                      {"\r", "enter"},
                                      {"\033[A", "up"},
                                      {"\033OA", "up"},
                                      {"\033[B", "down"},
                                      {"\033OB", "down"},
                                      {"^R", "em-inc-search-prev"},
                                      {"\t", "ed-insert"}}) {
      el_set(editor, EL_BIND, key, action, nullptr);
    }
    el_source(editor, nullptr);
  }

  std::optional<std::string> read() {
    int count = 0;
    const wchar_t* const line = el_wgets(editor_.get(), &count);
    const bool is_interrupted = line == nullptr && count < 0 && errno == EINTR;
    std::cout << std::endl;
    if (line == nullptr) {
      return is_interrupted ? std::optional<std::string>("") : std::nullopt;
    }
    const std::string entry(trim(utf8_of({line, static_cast<std::size_t>(count)})));
    if (!entry.empty()) {
      history(history_.get(), &event_, H_ENTER, entry.c_str());
      history(history_.get(), &event_, H_SAVE, history_file_.c_str());
    }
    return entry;
  }

private:
  static unsigned char enter(EditLine* editor, wint_t /*key*/) {
    Terminal* terminal = nullptr;
    el_get(editor, EL_CLIENTDATA, &terminal);
    const std::wstring_view text = text_in(editor);
    if (!terminal->owner_.ends_entry(utf8_of(text))) {
      el_winsertstr(editor, L"\n");
      return CC_REFRESH;
    }
    // The result must start below the entry's last line.
    const auto* const cursor = el_wline(editor)->cursor;
    if (cursor != text.data() + text.size()) {
      el_cursor(editor, static_cast<int>(text.data() + text.size() - cursor));
      el_push(editor, "\n");
      return CC_CURSOR;
    }
    el_winsertstr(editor, L" ");  // an empty entry would be the end of the input
    return CC_NEWLINE;
  }

  const LineEditor& owner_;
  std::string history_file_;
  HistEvent event_{};
  std::unique_ptr<History, void (*)(History*)> history_{history_init(), history_end};
  std::unique_ptr<EditLine, void (*)(EditLine*)> editor_{nullptr, el_end};
};

LineEditor::LineEditor(std::function<bool(const std::string&)> is_complete,
                       std::string history_file)
    : is_complete_(std::move(is_complete)) {
  if (isatty(STDIN_FILENO) == 1 && isatty(STDOUT_FILENO) == 1) {
    terminal_ = std::make_unique<Terminal>(*this, std::move(history_file));
  }
}

LineEditor::~LineEditor() = default;

bool LineEditor::ends_entry(const std::string& text) const {
  return trim(text).empty() || text.ends_with('\n') || is_complete_(text);
}

std::optional<std::string> LineEditor::read() {
  if (terminal_) {
    return terminal_->read();
  }
  std::optional<std::string> entry;
  for (std::string line; (!entry || !ends_entry(*entry)) && std::getline(std::cin, line);) {
    entry = entry ? *entry + '\n' + line : line;
  }
  return entry ? std::optional(std::string(trim(*entry))) : std::nullopt;
}

}  // namespace pando::runtime
