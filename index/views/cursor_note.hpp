#pragma once

#include <string>

#include <fmt/format.h>

/// A watcher's first word, which tells both people and programs where it starts.
namespace pando::views {

inline std::string cursor_note(std::string_view view, std::string_view cursor) {
  return fmt::format("watching {} from the cursor {}", view, cursor);
}

inline std::string cursor_in(std::string_view note) {
  return std::string(note.substr(note.rfind(' ') + 1));
}

}  // namespace pando::views
