#include "runtime/command_line.hpp"

#include <algorithm>
#include <span>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <fmt/core.h>

#include "runtime/terminal.hpp"
#include "xquery/model/ascii.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/spelling.hpp"

namespace pando::runtime {
namespace {

std::string overview() {
  std::string text =
      "Pando is a peer-to-peer XML database.\n\nUsage: pando COMMAND [OPTIONS]\n\nCommands:\n";
  for (const Command& command : commands()) {
    text +=
        fmt::format("  {:<11}{}\n{:15}{}\n", command.name, command.summary, "", command.example);
  }
  return text +
         "\n'pando COMMAND --help' lists a command's options; 'pando --version' the version.\n";
}

Command find_command(const std::string& name) {
  std::vector<std::string> names;
  for (Command& command : commands()) {
    if (command.name == name) {
      return std::move(command);
    }
    names.push_back(command.name);
  }
  throw UsageError(fmt::format("'{}' is not a command{}\n'pando --help' lists them.", excerpt(name),
                               did_you_mean(name, names)));
}

/// `-f`, `--name` or `--name=value`. Queries such as `-1 + 2` and `-floor($x)` are not options.
bool looks_like_option(std::string_view word) {
  if (!word.starts_with("--")) {
    return word.size() == 2 && word[0] == '-' && is_ascii_letter(word[1]);
  }
  const std::string_view name = word.substr(2, word.find('=') - 2);
  return !name.empty() && is_ascii_letter(name[0]) && std::ranges::all_of(name, [](char c) {
    return is_ascii_letter(c) || c == '-' || c == '_';
  });
}

/// The options of one command. Operands are kept from CLI11, which would take `[1, 2]` for a list.
class Parser {
public:
  explicit Parser(const Command& command) : command_(command) {
    app_.get_formatter()->column_width(28);
    for (const Option& option : command.options) {
      if (option.value.empty()) {
        app_.add_flag(option.spelling)->description(option.help)->disable_flag_override();
        continue;
      }
      app_.add_option(option.spelling)
          ->description(option.help)
          ->type_name(option.value)
          ->allow_extra_args(false)
          ->multi_option_policy(option.repeatable ? CLI::MultiOptionPolicy::TakeAll
                                                  : CLI::MultiOptionPolicy::Throw);
    }
  }

  std::string help() const {
    const CLI::Formatter& formatter = static_cast<CLI::Formatter&>(*app_.get_formatter());
    return fmt::format("{}\n\n{}\n{}\nExample:\n  {}\n", command_.summary, usage(),
                       formatter.make_groups(&app_, CLI::AppFormatMode::Normal), command_.example);
  }

  /// Nothing if the words ask for help.
  std::optional<Arguments> parse(std::span<const std::string> words) {
    Arguments arguments;
    std::vector<std::string> options = separate(words, arguments.operands);
    std::ranges::reverse(options);
    try {
      app_.parse(options);
    } catch (const CLI::CallForHelp&) {
      return std::nullopt;
    } catch (const CLI::ParseError& error) {
      refuse(error.what());
    }
    for (const CLI::Option* option : app_.get_options()) {
      if (option->count() > 0) {
        arguments.options[option->get_name()] = option->results();
      }
    }
    check_operands(arguments.operands);
    return arguments;
  }

private:
  std::string usage() const {
    return fmt::format("Usage: pando {} {}{}[OPTIONS]", command_.name, command_.operands,
                       command_.operands.empty() ? "" : " ");
  }

  [[noreturn]] void refuse(std::string_view cause) const {
    throw UsageError(
        fmt::format("{}\n{}\n'pando {} --help' says more.", cause, usage(), command_.name));
  }

  /// Gives the options, each followed by its value, and sets the operands aside.
  std::vector<std::string> separate(std::span<const std::string> words,
                                    std::vector<std::string>& operands) const {
    std::vector<std::string> options;
    for (auto word = words.begin(); word != words.end(); ++word) {
      if (*word == "--") {
        operands.insert(operands.end(), word + 1, words.end());
        break;
      }
      if (!looks_like_option(*word)) {
        operands.push_back(*word);
        continue;
      }
      const std::string name = word->substr(0, word->find('='));
      const CLI::Option* const option = app_.get_option_no_throw(name);
      if (option == nullptr) {
        std::vector<std::string> known;
        std::ranges::transform(command_.options, std::back_inserter(known), &Option::long_name);
        refuse(fmt::format("there is no option {}{}", excerpt(name), did_you_mean(name, known)));
      }
      if (option->get_items_expected_max() == 0) {
        options.push_back(*word);
      } else if (name != *word) {
        options.insert(options.end(), {name, word->substr(name.size() + 1)});
      } else if (++word != words.end()) {
        options.insert(options.end(), {name, *word});
      } else {
        refuse(fmt::format("{} needs a value", name));
      }
    }
    return options;
  }

  void check_operands(const std::vector<std::string>& operands) const {
    if (operands.size() < command_.least_operands) {
      refuse(fmt::format("{} needs {}", command_.name, command_.operands));
    }
    if (operands.size() > command_.most_operands) {
      refuse(fmt::format("'{}' is one word too many", excerpt(operands[command_.most_operands])));
    }
  }

  const Command& command_;
  CLI::App app_;
};

}  // namespace

ExitStatus run_command_line(const std::vector<std::string>& words,
                            void (*prepare)(const Command&)) {
  if (words.empty()) {
    throw UsageError("no command was given\n\n" + overview());
  }
  if (words[0] == "--version" || words[0] == "version") {
    print("pando " PANDO_VERSION "\n");
    return ExitStatus::done;
  }
  if (words[0] == "--help" || words[0] == "-h" || words[0] == "help") {
    print(words.size() == 1 ? overview() : Parser(find_command(words[1])).help());
    return ExitStatus::done;
  }
  const Command command = find_command(words[0]);
  Parser parser(command);
  const std::optional<Arguments> arguments = parser.parse(std::span(words).subspan(1));
  if (!arguments) {
    print(parser.help());
    return ExitStatus::done;
  }
  if (prepare != nullptr) {
    prepare(command);
  }
  return command.run(*arguments);
}

}  // namespace pando::runtime
