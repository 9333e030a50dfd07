#pragma once

#include <functional>
#include <string>
#include <vector>

#include "xquery/model/receiver.hpp"

namespace pando {

/// What an updating query asks for one document. The engine itself changes nothing. It is valid
/// while its Evaluation lives.
struct DocumentChange {
  bool removes() const { return !write && replicas.empty(); }
  /// The new content as a table; null for a removal. Not for a change with `replicas`.
  TableRef table() const;

  std::string name;
  /// Sends the new content, a document. It raises no error of the query's.
  std::function<void(Receiver&)> write;
  /// For a document that is edited: the table that the query saw, whose unchanged parts `write`
  /// sends as runs of siblings, and the number of edits.
  TableRef base;
  std::size_t edits = 0;
  /// In place of `write`: what `replicate` fuses into the document, and the peer that keeps that.
  std::vector<TableRef> replicas;
  std::string peer;
};

}  // namespace pando
