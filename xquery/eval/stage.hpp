#pragma once

#include "xquery/compile/forms.hpp"
#include "xquery/eval/lowering.hpp"

namespace pando::eval {

/// The per-document part of a query: what a thread of this process, or the holder of a document,
/// runs. Its bindings are the values of the local variables that it uses.
class StageCode {
public:
  StageCode(Lowering& lowering, const ast::Stage& stage,
            std::span<const ast::Variable* const> variables);

  const ast::Stage& source() const { return stage_; }
  /// The globals that it may read.
  const std::vector<GlobalId>& globals() const { return globals_; }

  bool push(Context& context, std::span<const Sequence> bindings, Node document,
            ItemSink sink) const;
  /// Runs on a document that is closed again afterwards, so `sink` may keep no part of it.
  bool push_transient(Context& context, std::span<const Sequence> bindings,
                      const std::string& document, ItemSink sink) const;

  /// The bindings for a holder, with the values of the globals; nothing if they cannot travel.
  std::optional<std::string> encode(Context& context, std::span<const Sequence> bindings) const;
  /// The reverse: presets the globals, and returns the bindings.
  std::vector<Sequence> decode(Run& run, std::string_view encoded) const;
  /// Runs for the peer that asked, and gives the result as batches.
  void serve(Context& context, std::span<const Sequence> bindings, const std::string& document,
             BatchSink sink) const;

private:
  const ast::Stage& stage_;
  /// Its frame starts with the document, and then the bindings.
  Procedure body_;
  std::size_t binding_count_;
  std::vector<GlobalId> globals_;
};

}  // namespace pando::eval
