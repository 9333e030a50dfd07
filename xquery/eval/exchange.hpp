#pragma once

#include "xquery/eval/stage.hpp"

namespace pando::eval {

/// The operator that runs a stage on the documents of a collection that may pass its sieve, and
/// merges the results in name order: on other peers, on several threads, or plainly.
class Exchange final : public Operator {
public:
  using Names = std::vector<std::string>;

  Exchange(Lowering& lowering, const ast::Stage& stage, const ast::PatternPlan& sieve);
  Exchange(Lowering& lowering, const ast::Expr& stage)
      : Exchange(lowering, stage.as<ast::Stage>(), stage.as<ast::Stage>().sieve) {}

  bool push(Frame& frame, ItemSink sink) const override;

  /// The two halves of `push`. There are no candidates if every document must be read.
  std::optional<Candidates> candidates(Frame& frame) const;
  bool push_documents(Frame& frame, const Candidates* sifted, ItemSink sink) const;
  /// What another peer needs to have it run; nothing if it must run here.
  std::optional<JoinSide> delegated(Frame& frame) const;

private:
  Item uri(Frame& frame) const;
  const Names& all_documents(Frame& frame) const;
  std::vector<Sequence> bindings(Frame& frame) const;
  bool may_run_apart(Context& context, std::span<const Sequence> bindings) const;
  /// Ships the stage, but runs it here on the documents that the source keeps here.
  bool ship_around(Frame& frame, const Names& names, const StageRequest& request,
                   std::span<const Sequence> bindings, ItemSink sink) const;
  bool spread(Context& outer, const Names& names, std::span<const Sequence> bindings,
              ItemSink sink) const;
  void gather(Context& context, std::span<const Sequence> bindings, const std::string& name,
              Sequence& results) const;

  OperatorPtr uri_;
  std::vector<Slot> variables_;
  StageCode code_;
  const ast::PatternPlan& sieve_;
  std::vector<OperatorPtr> probes_;
};

}  // namespace pando::eval
