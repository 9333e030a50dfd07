#pragma once

#include <type_traits>
#include <utility>

namespace pando {

template <class Signature>
class Callback;

/// A borrowed reference to a callable: two words, no allocation. For parameters, not for keeping.
template <class Result, class... Arguments>
class Callback<Result(Arguments...)> {
public:
  template <class F>  // clang-format off
  requires(!std::is_same_v<std::remove_cvref_t<F>, Callback> &&
           std::is_invocable_r_v<Result, F&, Arguments...>)
  Callback(F&& target)  // clang-format on
      : target_(const_cast<void*>(static_cast<const void*>(&target))),
        invoke_([](void* erased, Arguments... arguments) -> Result {
          return (*static_cast<std::remove_reference_t<F>*>(erased))(
              std::forward<Arguments>(arguments)...);
        }) {}

  Result operator()(Arguments... arguments) const {
    return invoke_(target_, std::forward<Arguments>(arguments)...);
  }

private:
  void* target_;
  Result (*invoke_)(void*, Arguments...);
};

}  // namespace pando
