// fn:random-number-generator (Functions and Operators 4.9).

#include "xquery/eval/dynamic_context.hpp"
#include "xquery/functions/families.hpp"
#include "xquery/model/compare.hpp"
#include "xquery/model/map.hpp"
#include "xquery/model/wide_integer.hpp"
#include "xquery/syntax/parse_type.hpp"

namespace pando {
namespace {

/// SplitMix64. Its state is one word, which matters since every step of the generator copies it.
class RandomBits {
public:
  explicit RandomBits(std::uint64_t seed) : state_(seed) {}

  std::uint64_t next() {
    state_ += 0x9E3779B97F4A7C15;
    std::uint64_t bits = (state_ ^ state_ >> 30) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
    return bits ^ bits >> 31;
  }
  /// In [0, 1).
  double fraction() { return static_cast<double>(next() >> 11) * 0x1p-53; }
  std::size_t below(std::size_t bound) {
    return static_cast<std::size_t>(Int128{next()} * bound >> 64);
  }

private:
  std::uint64_t state_;
};

Item make_generator(RandomBits bits);

class Next final : public Function {
public:
  explicit Next(RandomBits bits) : bits_(bits) {}

  const Signature& signature() const override {
    static const Signature signature{{}, parse_sequence_type("map(xs:string, item())")};
    return signature;
  }
  Sequence call(Context& /*context*/, std::span<Sequence> /*arguments*/) const override {
    return make_generator(bits_);
  }

private:
  RandomBits bits_;
};

class Permute final : public Function {
public:
  explicit Permute(RandomBits bits) : bits_(bits) {}

  const Signature& signature() const override {
    static const Signature signature{{SequenceType()}, SequenceType()};
    return signature;
  }
  /// Not std::shuffle, whose order differs between libraries: all peers must give one answer.
  Sequence call(Context& /*context*/, std::span<Sequence> arguments) const override {
    Sequence shuffled = std::move(arguments[0]);
    const std::span<Item> items = shuffled.edit();
    RandomBits bits = bits_;
    for (std::size_t i = 1; i < items.size(); ++i) {
      std::swap(items[i], items[bits.below(i + 1)]);
    }
    return shuffled;
  }

private:
  RandomBits bits_;
};

Item make_generator(RandomBits bits) {
  MapBuilder generator;
  generator.insert(Item::string("number"), Item::double_(bits.fraction()));
  const RandomBits shuffling(bits.next());
  generator.insert(Item::string("next"), Item::object(Type::function, make_ref<Next>(bits)));
  generator.insert(Item::string("permute"),
                   Item::object(Type::function, make_ref<Permute>(shuffling)));
  return generator.finish();
}

Sequence random_number_generator(Call& call) {
  const Item& seed = call.item(0);
  return make_generator(
      RandomBits(seed ? key_hash(seed) : call.dynamic().settings().now.time_since_epoch().count()));
}

constexpr Builtin functions[] = {
    {"fn:random-number-generator([xs:anyAtomicType?]) as map(xs:string, item())",
     random_number_generator},
};

}  // namespace

Family random_functions() {
  return functions;
}

}  // namespace pando
