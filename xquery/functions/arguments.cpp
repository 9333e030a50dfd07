#include "xquery/functions/arguments.hpp"

#include <algorithm>
#include <cmath>

#include "xquery/eval/dynamic_context.hpp"
#include "xquery/model/collation.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/map.hpp"
#include "xquery/model/uri.hpp"

namespace pando {
namespace {

/// As fn:round.
double rounded(double number) {
  const double below = std::floor(number);
  return number - below >= 0.5 ? below + 1 : below;
}

}  // namespace

CollationArgument::CollationArgument(const Call& call, std::size_t index)
    : rules_{call.statics.default_collation.get(), call.timezone()} {
  if (call.item(index)) {
    named_ = find_collation(call.text(index), call.statics.base_uri);
    rules_.collation = named_.get();
  }
}

Selection selection_of(const Call& call) {
  return selection_of(call.item(1).as_double(),
                      call.arity() > 2 ? std::optional(call.item(2).as_double()) : std::nullopt);
}

Selection selection_of(double from, std::optional<double> length) {
  constexpr double past_any_length = 0x1p62;
  const double start = rounded(from);
  const double end = length ? start + rounded(*length) : past_any_length;
  if (!(start < end)) {
    return {};
  }
  const auto index = [&](double position) {
    return static_cast<std::size_t>(std::clamp(position, 1.0, past_any_length)) - 1;
  };
  return {index(start), index(end) - index(start)};
}

const Sequence* find_option(const Call& call, std::string_view name) {
  return call.arity() > 1 ? call.item(1).as<Map>().find(Item::borrowed(name)) : nullptr;
}

Source::Resource resource_argument(const Call& call) {
  const std::string_view uri = call.text(0);
  if (split_uri(uri).fragment) {
    raise("FOUT1170", "the URI of a text cannot have a fragment: '{}'", excerpt(uri));
  }
  return call.dynamic().source().read(uri, call.statics.base_uri);
}

}  // namespace pando
