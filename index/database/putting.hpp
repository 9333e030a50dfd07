#pragma once

#include "index/database/database.hpp"

namespace pando::store {

/// Sets the field that says how its calls are run. Raises FODC0002 for a faulty one.
void note_calls(const NodeTable& document, Fields& fields, bool has_scheduler);

/// The fields of a document whose calls and edges are to be live. It stores the inverse edges,
/// which must come first. Raises FODC0002 for a faulty call or edge.
Fields activated(Database& database, const NodeTable& document, Fields fields, bool has_scheduler);

/// Brings the fields of an active document up to date after an edit, and gives the inverse edges to
/// store first. Raises FODC0002 for a faulty edge.
std::vector<Write> note_edit(const std::string& name, const NodeTable& document, Fields& fields,
                             bool has_scheduler);

/// A document as text, for a network. It can refer to no DTD or entity.
struct Putting {
  std::string name;
  std::string_view xml;
  std::optional<VersionNumber> expected;
  Fields fields;
  bool is_active = false;
};

/// Throws Error or Conflict.
WriteResult put_text(Database& database, const Putting& putting);

/// For `ring`, `here` or `scatter`. Throws std::invalid_argument.
Fields placement_named(std::string_view word);

}  // namespace pando::store
