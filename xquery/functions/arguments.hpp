#pragma once

#include "xquery/functions/builtin.hpp"
#include "xquery/model/compare.hpp"
#include "xquery/source.hpp"

/// Readings of arguments that several families share.
namespace pando {

/// The rules for comparing values under the collation that an argument names, or under the default
/// collation if that argument is empty or was left out.
class CollationArgument {
public:
  CollationArgument(const Call& call, std::size_t index);

  const Collation* get() const { return rules_.collation; }
  CompareRules rules() const { return rules_; }

private:
  std::shared_ptr<const Collation> named_;
  CompareRules rules_;
};

/// The indexes, from 0, that fn:substring and fn:subsequence select.
struct Selection {
  std::size_t first = 0;
  std::size_t count = 0;
};
Selection selection_of(double from, std::optional<double> length);
/// From the start in the second argument and the length, if any, in the third.
Selection selection_of(const Call& call);

/// Moves out an argument of one item, so that a value that nobody else holds can change in place.
inline Item take_item(Call& call, std::size_t index) {
  return Item(Sequence(std::move(call[index])).front());
}

/// The index of the map or array that holds nearly all that there is in `items`. Adding the rest to
/// it is cheaper than a copy, and keeps a fold that joins a little to its accumulator linear.
template <class Container>
std::optional<std::size_t> dominant(std::span<const Item> items) {
  std::size_t total = 0;
  for (const Item& item : items) {
    total += item.as<Container>().size();
  }
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (8 * items[i].as<Container>().size() > 7 * total) {
      return i;
    }
  }
  return std::nullopt;
}

inline const Function& function_argument(const Call& call, std::size_t index) {
  return call.item(index).as<Function>();
}

inline Item integer_item(std::size_t count) {
  return Item::integer(static_cast<std::int64_t>(count));
}

/// An entry of the map that is the second argument. Null if it, or the map, is left out.
const Sequence* find_option(const Call& call, std::string_view name);

/// What the URI in the first argument names. Raises FOUT1170.
Source::Resource resource_argument(const Call& call);

}  // namespace pando
