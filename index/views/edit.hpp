#pragma once

#include "index/store/store.hpp"
#include "index/views/page.hpp"
#include "index/views/records.hpp"

namespace pando::views {

/// One view within one transaction, and what that has done to its results so far.
struct Edit {
  Edit(store::Transaction& of_transaction, const View& of_view)
      : transaction(of_transaction),
        view(of_view),
        records(transaction.records(), view.id),
        state(records.state().value()) {}

  template <class Record>
  void put(Kind kind, std::string_view rest, const Record& record) {
    transaction.set_state(key_of(view.id, kind, rest), store::codec::encode(record));
  }
  void erase(Kind kind, std::string_view rest) {
    transaction.set_state(key_of(view.id, kind, rest), std::nullopt);
  }

  PageRef add_page(Kind kind, const Page& page) {
    transaction.set_state(key_of(view.id, kind, state.serial), page.bytes);
    return {state.serial++, page.tuples, page.bytes.size()};
  }
  PageRef add_result(const Page& page) {
    state.size.tuples += page.tuples;
    state.size.bytes += page.bytes.size();
    return change.added.emplace_back(add_page(Kind::result, page));
  }
  void retire(std::span<const PageRef> results) {
    for (const PageRef& page : results) {
      state.size.tuples -= page.tuples;
      state.size.bytes -= page.bytes;
      state.retired_bytes += page.bytes;
      change.retired.push_back(page);
    }
  }

  store::Transaction& transaction;
  const View& view;
  ViewRecords records;
  State state;
  Change change;
};

}  // namespace pando::views
