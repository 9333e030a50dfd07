#include "index/active/advice/advice.hpp"

#include <algorithm>

#include "index/store/codec.hpp"
#include "index/store/store.hpp"

namespace pando::active {
namespace {

constexpr std::string_view advice_key = "advice";

}  // namespace

bool includes(const Arguments& all, const Arguments& some) {
  return std::ranges::all_of(some,
                             [&all](const auto& it) { return std::ranges::count(all, it) > 0; });
}

store::Hash key_of(const store::QueryRequest& request) {
  using store::codec::encode;
  const QueryText& text = request.text;
  return store::Hash::of({encode(text.main.text), encode(text.modules), encode(text.namespaces),
                          encode(request.context_document)});
}

Advice Advice::load(const store::Store& store) {
  const std::optional<std::string> record = store.snapshot().state(advice_key);
  if (!record) {
    return {};
  }
  store::codec::require_format(*record, Advice().format, "this peer's advice");
  return store::codec::decode<Advice>(*record);
}

void Advice::save(store::Store& store) const {
  store.transact([this](store::Transaction& transaction) {
    transaction.set_state(advice_key, store::codec::encode(*this));
  });
}

Detour Advice::detour_for(const store::QueryRequest& request) const {
  Detour detour;
  if (variants.empty()) {
    return detour;
  }
  const auto variant = std::ranges::find(variants, key_of(request), &Variant::query);
  if (variant != variants.end() && includes(request.variables, variant->arguments)) {
    for (const std::string& document : variant->documents) {
      detour.copies.emplace(document, copies.at(document));
    }
  }
  return detour;
}

}  // namespace pando::active
