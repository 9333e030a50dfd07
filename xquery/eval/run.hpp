#pragma once

#include <memory>
#include <vector>

#include "xquery/model/error.hpp"

namespace pando {
class Context;
class DynamicContext;
}  // namespace pando

namespace pando::eval {

struct Plan;

/// An error in a global's initializer. It belongs to the prolog, so the `try` that happens to read
/// the global first does not catch it (XQuery 3.17).
struct PrologError : Error {
  explicit PrologError(const Error& error) : Error(error) {}
};

enum class GlobalId : std::uint32_t {};

/// One plan in one evaluation: the values of its global variables.
///
/// Globals are computed on first use and with no lock. Before other threads start on a part of the
/// plan, every global that they could reach has been computed.
class Run {
public:
  Run(std::shared_ptr<const Plan> plan, DynamicContext& dynamic);

  const Plan& plan() const { return *plan_; }
  DynamicContext& dynamic() const { return dynamic_; }

  const Sequence& global(Context& context, GlobalId id) {
    const Global& global = globals_[static_cast<std::size_t>(id)];
    return global.state == State::ready ? global.value : compute(context, id);
  }
  /// Gives a global the value that it has at the peer that asked.
  void preset(GlobalId id, Sequence value);

  /// Where external variables and the context item come from: the evaluation's settings, unless
  /// this is a module that the query loaded.
  struct Externals {
    Item context_item;
    std::vector<std::pair<QName, Sequence>> variables;
  };
  std::optional<Externals> externals;

  /// Keeps a run that this one started for as long as its values may be in use.
  Run& adopt(std::unique_ptr<Run> loaded);

private:
  enum class State : std::uint8_t { pending, computing, ready };
  struct Global {
    Sequence value;
    State state = State::pending;
  };

  const Sequence& compute(Context& context, GlobalId id);
  Sequence initial_value(Context& context, GlobalId id);
  std::optional<Sequence> supplied_value(const QName& name) const;

  std::shared_ptr<const Plan> plan_;
  DynamicContext& dynamic_;
  std::vector<std::unique_ptr<Run>> loaded_;
  std::vector<Global> globals_;
};

}  // namespace pando::eval
