#include "actors/storage/change.hpp"

#include <algorithm>

#include "index/store/failure.hpp"

namespace pando::actors {

std::optional<Register> PendingChange::apply(const Register& current) {
  const std::uint64_t number = store::count_of(current.version.number);
  failure_ = nullptr;
  result_ = {current.version.number, false};

  if (const auto own = std::ranges::find(current.writes, change_.id); own != current.writes.end()) {
    const auto later_writes = static_cast<std::uint64_t>(current.writes.end() - own - 1);
    result_ = {store::VersionNumber{number - later_writes}, true};
    return std::nullopt;
  }
  if (first_proposed_ &&
      number >= store::count_of(*first_proposed_) + Register::remembered_writes) {
    failure_ = std::make_exception_ptr(
        store::Unreachable(change_.name + " changes too fast to tell whether the write was made"));
    return std::nullopt;
  }

  std::optional<store::Version> version;
  try {
    const auto root = change_.content ? std::optional(change_.content->root) : std::nullopt;
    version =
        store::successor(change_.name, current.version, root, change_.fields, change_.expected);
  } catch (const store::Conflict&) {
    failure_ = std::current_exception();
  }
  // The first attempt must not be able to follow an answer that says that nothing was changed.
  if (change_.repeated && !version && !failure_) {
    version = current.version;
    version->number = store::next(version->number);
  } else if (change_.repeated && failure_ && change_.expected == store::VersionNumber{}) {
    failure_ = std::make_exception_ptr(
        store::Unreachable("a peer was lost while it wrote " + change_.name));
  }
  if (!version) {
    return std::nullopt;
  }

  Register next{change_.name, {}, std::move(*version), current.writes};
  if (number != 0) {
    next.previous = current.version;
  }
  next.writes.push_back(change_.id);
  if (next.writes.size() > Register::remembered_writes) {
    next.writes.erase(next.writes.begin());
  }
  first_proposed_ = first_proposed_.value_or(next.version.number);
  result_ = {next.version.number, true};
  return next;
}

store::WriteResult PendingChange::result() const {
  if (failure_) {
    std::rethrow_exception(failure_);
  }
  return result_;
}

}  // namespace pando::actors
