#include "xquery/eval/run.hpp"

#include "xquery/eval/conversion.hpp"
#include "xquery/eval/dynamic_context.hpp"
#include "xquery/eval/plan.hpp"

namespace pando::eval {

Run::Run(std::shared_ptr<const Plan> plan, DynamicContext& dynamic)
    : plan_(std::move(plan)), dynamic_(dynamic), globals_(plan_->globals.size()) {}

void Run::preset(GlobalId id, Sequence value) {
  globals_[static_cast<std::size_t>(id)] = {std::move(value), State::ready};
}

Run& Run::adopt(std::unique_ptr<Run> loaded) {
  return *loaded_.emplace_back(std::move(loaded));
}

const Sequence& Run::compute(Context& context, GlobalId id) {
  Global& global = globals_[static_cast<std::size_t>(id)];
  if (global.state == State::computing) {
    const QName& name = plan_->globals[static_cast<std::size_t>(id)].declaration->name;
    raise("XQDY0054", "{} depends on itself", name ? "$" + name.display() : "the context item");
  }
  global.state = State::computing;
  try {
    global.value = initial_value(context, id);
  } catch (const Error& error) {
    global.state = State::pending;
    if (plan_->globals[static_cast<std::size_t>(id)].initializer == nullptr) {
      throw;
    }
    throw PrologError(error);
  }
  global.state = State::ready;
  return global.value;
}

std::optional<Sequence> Run::supplied_value(const QName& name) const {
  const Settings& settings = dynamic_.settings();
  if (name) {
    for (const auto& [given, value] : externals ? externals->variables : settings.variables) {
      if (given == name) {
        return value;
      }
    }
    return std::nullopt;
  }
  if (!externals && settings.context_document) {
    return dynamic_.document_at(*settings.context_document, {});
  }
  const Item& item = externals ? externals->context_item : settings.context_item;
  return item ? std::optional<Sequence>(item) : std::nullopt;
}

Sequence Run::initial_value(Context& context, GlobalId id) {
  const auto& [declaration, initializer] = plan_->globals[static_cast<std::size_t>(id)];
  const QName& name = declaration->name;
  const Role role = name ? Role::variable(name) : Role{"the context item"};
  std::optional<Sequence> value = declaration->external ? supplied_value(name) : std::nullopt;
  if (value) {
    if (declaration->type) {
      convert(*value, *declaration->type, role);
    }
  } else if (initializer != nullptr) {
    Frame frame(context, initializer->slot_count);
    value = initializer->value(frame);
    if (declaration->type) {
      require_match(*value, *declaration->type, role);
    }
  } else if (name) {
    raise("XPDY0002", "the external variable ${0} has no value; --var {0}=VALUE gives it one",
          name.display());
  } else {
    raise("XPDY0002",
          "there is no context item: give one input, or start from doc() or collection()");
  }
  if (!name) {
    for (const ItemType& type : plan_->program().context_item.types) {
      require_match(*value, {type, Occurrence::one}, role);
    }
  }
  return std::move(*value);
}

}  // namespace pando::eval
