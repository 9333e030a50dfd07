#include "index/views/editor.hpp"

#include <algorithm>

#include "index/views/join_upkeep.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/memory_budget.hpp"

namespace pando::views {
namespace {

/// The log ends where it has more changes than this, or more retired pages than the larger of this
/// and the view.
constexpr std::uint64_t most_changes = 1 << 16;
constexpr std::uint64_t most_retired_bytes = std::uint64_t{64} << 20;
constexpr std::size_t join_memory = std::size_t{2} << 30;

bool is_news(const Extract& extract, const Holding& held) {
  return extract.number > held.number ||
         (extract.number == held.number && extract.root && !held.root);
}

void erase_records(store::Transaction& transaction, ViewId id) {
  std::vector<std::string> keys{definition_key(id)};
  scan_prefix(transaction.records(), key_of(id), [&](std::string_view rest, std::string_view) {
    keys.push_back(key_of(id).append(rest));
  });
  for (const std::string& key : keys) {
    transaction.set_state(key, std::nullopt);
  }
}

class Editor {
public:
  Editor(store::Transaction& transaction, const View& view)
      : edit_(transaction, view), joins_(edit_), is_joined_(view.pattern.trees.size() > 1) {}

  void apply(const std::vector<Extract>& extracts) && {
    std::map<std::string_view, const Extract*> latest;
    for (const Extract& extract : extracts) {
      const Extract*& known = latest.try_emplace(extract.name, &extract).first->second;
      known = is_news(extract, {.number = known->number, .root = known->root}) ? &extract : known;
    }
    for (const auto& [name, extract] : latest) {
      replace(*extract);
    }
    joins_.finish();
    if (!edit_.change.retired.empty() || !edit_.change.added.empty()) {
      edit_.change.serial = edit_.state.serial;
      edit_.put(Kind::change, store::number_key(++edit_.state.last_change), edit_.change);
      trim_log();
    }
    edit_.put(Kind::state, "", edit_.state);
  }

private:
  void replace(const Extract& extract) {
    Holding held = edit_.records.holding(extract.name).value_or(Holding());
    if (!is_news(extract, held)) {
      return;
    }
    held.ordinal = held.ordinal != 0 ? held.ordinal : edit_.state.serial++;
    held.number = extract.number;
    if (held.root != extract.root) {
      withdraw(held);
      held.root = extract.root;
      held.document_bytes = extract.document_bytes;
      add(held, extract);
    }
    edit_.put(Kind::holding, extract.name, held);
  }

  void withdraw(Holding& held) {
    if (held.has_tuples()) {
      edit_.state.size.documents -= 1;
      edit_.state.size.document_bytes -= held.document_bytes;
      is_joined_ ? joins_.withdraw(held) : edit_.retire(held.parts.front());
    }
    held.parts.clear();
  }

  void add(Holding& held, const Extract& extract) {
    for (std::uint32_t tree = 0; tree < extract.parts.size(); ++tree) {
      std::vector<PageRef>& pages = held.parts.emplace_back();
      for (const Page& page : extract.parts[tree]) {
        pages.push_back(is_joined_ ? joins_.add(tree, page) : edit_.add_result(page));
      }
    }
    if (held.has_tuples()) {
      edit_.state.size.documents += 1;
      edit_.state.size.document_bytes += held.document_bytes;
    }
  }

  void trim_log() {
    State& state = edit_.state;
    while (state.last_change - state.horizon > 1 &&
           (state.last_change - state.horizon > most_changes ||
            state.retired_bytes > std::max(most_retired_bytes, state.size.bytes))) {
      const Change oldest = edit_.records.change(++state.horizon).value();
      for (const PageRef& page : oldest.retired) {
        edit_.erase(Kind::result, store::number_key(page.number));
        state.retired_bytes -= page.bytes;
      }
      edit_.erase(Kind::change, store::number_key(state.horizon));
      state.horizon_serial = oldest.serial;
    }
  }

  Edit edit_;
  JoinUpkeep joins_;
  bool is_joined_;
};

}  // namespace

void add_view(store::Store& store, const Definition& definition, bool replaces) {
  const View& view = definition.view;
  store.transact([&](store::Transaction& transaction) {
    if (const std::optional<Definition> other = find_definition(transaction.records(), view.name)) {
      if (!replaces) {
        throw store::Conflict(fmt::format("there is a view {} already: drop it first", view.name));
      }
      erase_records(transaction, other->view.id);
    }
    if (definitions(transaction.records()).size() >= most_views) {
      throw store::StoreFailure(
          fmt::format("a folder or a peer keeps at most {} views", most_views));
    }
    transaction.set_state(definition_key(view.id), store::codec::encode(definition));
    transaction.set_state(key_of(view.id, Kind::state), store::codec::encode(State()));
  });
}

void erase_view(store::Store& store, ViewId id) {
  store.transact([id](store::Transaction& transaction) { erase_records(transaction, id); });
}

void integrate(store::Store& store, const Extracts& extracts) {
  MemoryBudget budget(join_memory);
  const MemoryBudget::Scope scope(budget);
  store.transact([&](store::Transaction& transaction) {
    for (const auto& [id, of_view] : extracts) {
      if (const std::optional<Definition> definition = find_definition(transaction.records(), id)) {
        Editor(transaction, definition->view).apply(of_view);
      }
    }
    if (const auto quota = store.quota(); quota && transaction.records().bytes() > *quota) {
      throw store::StoreFailure(
          fmt::format("a view would take its peer past the storage quota of {} bytes", *quota));
    }
  });
}

void absorb(store::Store& store, Extracts extracts) {
  try {
    integrate(store, extracts);
  } catch (const Error&) {
    for (const bool has_others = extracts.size() > 1; has_others && !extracts.empty();) {
      Extracts one;
      one.insert(extracts.extract(extracts.begin()));
      absorb(store, std::move(one));
    }
  }
}

}  // namespace pando::views
