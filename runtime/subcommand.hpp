#pragma once

#include <span>

#include "runtime/command.hpp"

namespace pando::runtime {

/// One of the things that a command such as `view` does, as its first operand says.
struct Subcommand {
  std::string_view word;
  /// The operands after that one, as help shows them, and how many they are.
  std::string_view usage;
  std::size_t operands = 0;
  /// Of the options that not all take.
  std::vector<std::string_view> options;
};

/// The index of the one that is meant. `--file` stands for an operand. Throws UsageError.
std::size_t pick_subcommand(std::string_view command, std::span<const Subcommand> all,
                            const Arguments& arguments);

/// The index of an option's value among some words. Throws UsageError.
std::optional<std::size_t> pick_word(const Arguments& arguments, std::string_view option,
                                     std::span<const std::string_view> words);

}  // namespace pando::runtime
