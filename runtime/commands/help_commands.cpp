#include "runtime/commands/help_commands.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "runtime/terminal.hpp"

namespace pando::runtime {
namespace {

/// The `ls` and `rm` of `(ls | rm NAME)`.
std::vector<std::string> subcommands_of(const Command& command) {
  std::vector<std::string> words;
  const std::string& text = command.operands;
  for (std::size_t at = 0; (at = text.find_first_of("(|", at)) != std::string::npos;) {
    at = text.find_first_not_of("(| ", at);
    const std::size_t end = text.find_first_not_of("abcdefghijklmnopqrstuvwxyz", at);
    if (end != at) {
      words.push_back(text.substr(at, end - at));
    }
  }
  return words;
}

ExitStatus completion(const Arguments& arguments) {
  const std::string shell = arguments.operands.empty() ? "bash" : arguments.operands.front();
  if (shell != "bash" && shell != "zsh") {
    throw UsageError("there is completion for bash and zsh");
  }
  std::vector<std::string> names;
  std::string cases;
  for (const Command& command : commands()) {
    std::vector<std::string> options{"--help"};
    std::ranges::transform(command.options, std::back_inserter(options), &Option::long_name);
    cases += fmt::format("    {}) options='{}' words='{}' ;;\n", names.emplace_back(command.name),
                         fmt::join(options, " "), fmt::join(subcommands_of(command), " "));
  }
  print(fmt::format(R"sh({}_pando() {{
  local typed=${{COMP_WORDS[COMP_CWORD]}} options='' words=''
  case ${{COMP_WORDS[1]}} in
{}  esac
  if ((COMP_CWORD == 1)); then
    words='{} help'
  elif [[ $typed == -* ]]; then
    words=$options
  elif ((COMP_CWORD > 2)); then
    words=''
  fi
  COMPREPLY=($(compgen -W "$words" -- "$typed"))
}}
complete -o default -F _pando pando
)sh",
                    shell == "zsh" ? "autoload -U +X bashcompinit && bashcompinit\n" : "", cases,
                    fmt::join(names, " ")));
  return ExitStatus::done;
}

std::string roff(std::string_view text) {
  std::string escaped = "\\&";
  for (const char c : text) {
    escaped += c == '\\' ? "\\e" : c == '-' ? "\\-" : c == '\'' ? "\\(aq" : std::string(1, c);
  }
  return escaped;
}

ExitStatus man(const Arguments& /*arguments*/) {
  std::string page = R"(.TH PANDO 1
.SH NAME
pando \- a peer-to-peer XML database
.SH SYNOPSIS
.B pando
.I COMMAND
.RI [ OPTIONS ]
.SH DESCRIPTION
Pando answers XQuery 3.1 over files, over a database in a folder, or over a network of peers.
Results go to standard output, and everything else to standard error.
.SH COMMANDS
)";
  for (const Command& command : commands()) {
    page += fmt::format(".SS {}\n{}.\n", roff("pando " + command.name + ' ' + command.operands),
                        roff(command.summary));
    for (const Option& option : command.options) {
      page += fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}\n", roff(option.spelling),
                          roff(option.value), roff(option.help));
    }
    page += fmt::format(".PP\n.EX\n{}\n.EE\n", roff(command.example));
  }
  print(page + R"(.SH ENVIRONMENT
.TP
.BR PANDO_PEER ", " PANDO_DB ", " PANDO_TLS
The defaults of \-\-peer, \-\-db and \-\-tls. Queries, node and cluster ignore PANDO_DB.
.SH EXIT STATUS
0 done; 1 an error in the query or the data; 2 wrong usage; 3 a peer or data out of reach; 4 a conflict.
.SH FILES
.TP
.I /etc/pando/node.toml
The options of the peer that systemd runs.
.TP
.I /usr/share/doc/pando/
The manual.
)");
  return ExitStatus::done;
}

}  // namespace

Command completion_command() {
  return {.name = "completion",
          .summary = "Print a script with which a shell completes commands and options",
          .operands = "[(bash | zsh)]",
          .most_operands = 1,
          .example = "pando completion bash",
          .run = completion};
}

Command man_command() {
  return {.name = "man",
          .summary = "Print the manual page, as roff",
          .example = "pando man",
          .run = man};
}

}  // namespace pando::runtime
