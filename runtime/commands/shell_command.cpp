#include <csignal>

#include <wordexp.h>

#include "runtime/command_line.hpp"
#include "runtime/commands/data_commands.hpp"
#include "runtime/line_editor.hpp"
#include "runtime/terminal.hpp"
#include "xquery/eval/query_thread.hpp"
#include "xquery/model/error.hpp"
#include "xquery/query.hpp"

namespace pando::runtime {
namespace {

constexpr std::string_view help =
    R"(Type an XQuery. Enter runs it once it is whole, or on an empty line.
  :COMMAND ...  runs a command of pando here, such as  :ls /plays  or  :put hamlet.xml
  :quit         or Ctrl-D ends the shell
Ctrl-C stops a query, the arrows move through its lines and earlier ones, and Ctrl-R searches those.
)";

std::atomic<bool> is_interrupted = false;

void on_interrupt(void (*handler)(int)) {
  struct sigaction action {};
  action.sa_handler = handler;
  sigaction(SIGINT, &action, nullptr);
}

void note_interrupt(int /*signal*/) {
  is_interrupted = true;
}

/// False if its only fault is that it stops too soon.
bool is_complete(const std::string& entry) {
  try {
    QueryThread([&entry] {
      Query::compile({.main = {entry}, .disabled_rewrites = {"all"}});
    }).join();
  } catch (const Error& error) {
    const auto says = [&error](std::string_view words) {
      return error.message().find(words) != std::string::npos;
    };
    return entry.starts_with(':') || error.code().local() != "XPST0003" ||
           !(says("found the end") || says("has no closing") || says("has no end tag"));
  }
  return true;
}

std::string history_file() {
  const char* const chosen = std::getenv("PANDO_HISTORY");
  const char* const home = std::getenv("HOME");
  return chosen != nullptr ? chosen : home != nullptr ? std::string(home) + "/.pando_history" : "";
}

/// With a shell's quotes and wildcards, but no command is run to get them.
std::vector<std::string> words_of(const std::string& line) {
  wordexp_t expansion{};
  if (wordexp(line.c_str(), &expansion, WRDE_NOCMD) != 0) {
    throw UsageError("that has an open quote, or one of |&;<>(){} outside quotes");
  }
  std::vector<std::string> words(expansion.we_wordv, expansion.we_wordv + expansion.we_wordc);
  wordfree(&expansion);
  return words;
}

/// A command works where the shell does, unless it says otherwise.
ExitStatus run_command(const std::string& line, const Arguments& shell) {
  std::vector<std::string> words = words_of(line);
  if (words.empty() || words == std::vector<std::string>{"help"}) {
    print(help);
    return ExitStatus::done;
  }
  const bool has_own = std::ranges::any_of(words, [](const std::string& word) {
    return word.starts_with("--db") || word.starts_with("--peer");
  });
  for (const Command& command : commands()) {
    for (const Option& option : command.options) {
      const std::string name = option.long_name();
      const bool is_place = name == "--db" || name == "--peer" || name == "--tls";
      if (command.name == words.front() && is_place && !has_own && shell.has(name)) {
        words.insert(words.begin() + 1, name + '=' + shell.value(name).value());
      }
    }
  }
  return run_command_line(words);
}

ExitStatus run_entry(const std::string& entry, Arguments arguments) {
  if (entry.starts_with(':')) {
    on_interrupt(SIG_DFL);
    return run_command(entry.substr(1), arguments);
  }
  is_interrupted = false;
  arguments.operands.insert(arguments.operands.begin(), entry);
  return run_query_command(arguments, {std::shared_ptr<void>(), &is_interrupted});
}

ExitStatus shell(const Arguments& arguments) {
  LineEditor editor(is_complete, history_file());
  if (editor.is_interactive()) {
    print("Pando's shell. :help says more.\n");
  }
  ExitStatus worst = ExitStatus::done;
  while (true) {
    on_interrupt(editor.is_interactive() ? note_interrupt : SIG_DFL);
    const std::optional<std::string> entry = editor.read();
    if (!entry || *entry == ":quit" || *entry == ":q" || *entry == ":exit") {
      return editor.is_interactive() ? ExitStatus::done : worst;
    }
    try {
      worst = std::max(worst, entry->empty() ? ExitStatus::done : run_entry(*entry, arguments));
    } catch (const OutputClosed&) {
      return worst;
    } catch (const std::exception&) {
      worst = std::max(worst, report_failure());
    }
  }
}

}  // namespace

Command shell_command() {
  std::vector<Option> options = query_command().options;
  std::erase_if(options, [](const Option& it) { return it.long_name() == "--file"; });
  return {.name = "shell",
          .summary = "Type queries and commands, with history and editing",
          .operands = "[INPUT...]",
          .most_operands = Command::any_number,
          .options = std::move(options),
          .example = "pando shell --db library",
          .run = shell};
}

}  // namespace pando::runtime
