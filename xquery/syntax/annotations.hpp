#pragma once

#include "xquery/syntax/name_parser.hpp"

namespace pando::syntax {

enum class Annotated : std::uint8_t { function, variable, inline_function };

/// The annotations that have a meaning here; those in other namespaces are ignored (XQuery 4.15).
struct Annotations {
  Offset at = 0;
  /// How many are %public or %private.
  int visibilities = 0;
  /// How many are %updating or %simple.
  int categories = 0;
  bool is_private = false;
  bool updating = false;

  /// Rejects those that cannot stand on this subject, or together.
  void check(Scanner& in, Annotated subject) const;
};

/// Reads any number of annotations, and XQuery Update 1.0's `updating` among them.
Annotations parse_annotations(Scanner& in, NameParser& names);

}  // namespace pando::syntax
