#pragma once

#include <optional>
#include <string_view>

namespace pando::series {

/// Whether it is a number under either decimal mark.
bool looks_like_number(std::string_view cell);

/// Reads the values of one file, which all have one decimal mark. Thousands may be set apart by the
/// other mark, by spaces or by apostrophes.
class ValueReader {
public:
  /// Semicolons between cells are the sign of a decimal comma.
  ValueReader(std::optional<char> mark, bool has_semicolons)
      : mark_(mark), has_semicolons_(has_semicolons) {}

  /// Takes the cells ahead of reading, until one shows the mark, and says whether one has.
  bool learn(std::string_view cell);
  /// Throws BadCell.
  double read(std::string_view cell) const;

private:
  std::optional<char> mark_;
  bool has_semicolons_;
};

}  // namespace pando::series
