#include "index/views/reading.hpp"

#include <algorithm>

#include "index/views/filling.hpp"
#include "index/views/sorter.hpp"

namespace pando::views {
namespace {

/// A query waits for no more documents than this.
constexpr std::size_t most_topped_up = 4096;
/// Small pages are read together, up to about this much.
constexpr std::size_t bytes_at_once = PageWriter::usual_bytes / 4;

/// For each tree, the ordinals of the documents that count; nothing for all.
using Admitted = std::optional<std::vector<std::unordered_set<std::uint64_t>>>;

void add_passage(const ViewRecords& records, const Holding& holding, const Admitted& admitted,
                 std::vector<Passage>& passages) {
  if (holding.parts.empty() || holding.parts.front().empty()) {
    return;
  }
  if (holding.parts.size() == 1) {
    return passages.push_back({holding.parts.front()});
  }
  Passage passage;
  for (const Run& run : records.runs_of(holding.ordinal)) {
    bool counts = run.ordinals.front() == holding.ordinal;
    for (std::size_t tree = 1; admitted && tree < run.ordinals.size(); ++tree) {
      counts = counts && (*admitted)[tree].contains(run.ordinals[tree]);
    }
    if (counts) {
      passage.is_sorted = passage.pages.empty();
      passage.pages.insert(passage.pages.end(), run.pages.begin(), run.pages.end());
    }
  }
  if (!passage.pages.empty()) {
    passages.push_back(std::move(passage));
  }
}

/// Gives the documents that the view does not have as they are, or else fills in the passages.
std::vector<store::Binding> try_passages(const ViewRecords& records, const Scan& scan,
                                         const Documents& documents,
                                         std::vector<Passage>& passages) {
  std::vector<store::Binding> lacking;
  Admitted admitted(std::in_place, scan.trees.size());
  for (std::size_t tree = scan.trees.size(); tree-- > 0;) {
    for (const store::Binding& document : documents.at(scan.trees[tree])) {
      const std::optional<Holding> holding = records.holding(document.name);
      if (!holding || holding->root != document.version.root) {
        lacking.push_back(document);
      } else if (tree > 0) {
        (*admitted)[tree].insert(holding->ordinal);
      } else if (lacking.empty()) {
        add_passage(records, *holding, admitted, passages);
      }
    }
  }
  std::ranges::sort(lacking, {}, &store::Binding::name);
  const auto same_name = [](const auto& left, const auto& right) {
    return left.name == right.name;
  };
  lacking.erase(std::unique(lacking.begin(), lacking.end(), same_name), lacking.end());
  return lacking;
}

class PassageReader {
public:
  PassageReader(Host& host, const View& view, DocumentNames& names, const Interest& interest,
                TuplesSink sink)
      : host_(host), view_(view), names_(names), interest_(interest), sink_(sink) {}

  bool read(const Passage& passage) {
    if (!passage.is_sorted) {
      return flush() && sink_(sorted(load(passage.pages)));
    }
    return std::ranges::all_of(passage.pages, [this](const PageRef& page) {
      waiting_.push_back(page);
      return (bytes_ += page.bytes) < bytes_at_once || flush();
    });
  }

  bool flush() {
    bytes_ = 0;
    return waiting_.empty() || sink_(load(std::exchange(waiting_, {})));
  }

private:
  Tuples load(const std::vector<PageRef>& pages) const {
    check_interrupt(host_.settings());
    const store::Snapshot snapshot = host_.store().snapshot();
    const ViewRecords records(snapshot.records(), view_.id);
    const auto read = [&](const PageRef& page) {
      return read_page(records.page(Kind::result, page.number), names_, interest_);
    };
    Tuples tuples = read(pages.front());
    for (const PageRef& page : std::span(pages).subspan(1)) {
      tuples.append(read(page));
    }
    return tuples;
  }

  Tuples sorted(const Tuples& tuples) const {
    Tuples in_order(tuples.width);
    in_order.share(tuples);
    for (const std::uint32_t index : order_of(tuples, view_.pattern.order)) {
      in_order.add(tuples[index]);
    }
    return in_order;
  }

  Host& host_;
  const View& view_;
  DocumentNames& names_;
  const Interest& interest_;
  TuplesSink sink_;
  std::vector<PageRef> waiting_;
  std::size_t bytes_ = 0;
};

}  // namespace

std::vector<Passage> all_passages(const store::Store& store, const View& view) {
  const store::Snapshot snapshot = store.snapshot();
  const ViewRecords records(snapshot.records(), view.id);
  std::vector<Holding> holdings;
  records.for_each_holding(
      [&holdings](std::string_view, const Holding& holding) { holdings.push_back(holding); });
  std::vector<Passage> passages;
  for (const Holding& holding : holdings) {
    add_passage(records, holding, std::nullopt, passages);
  }
  return passages;
}

std::vector<Passage> passages_for(Host& host, const View& view, const Scan& scan,
                                  const Documents& documents) {
  for (bool is_topped_up = false;; is_topped_up = true) {
    std::vector<Passage> passages;
    const std::vector<store::Binding> lacking = try_passages(
        ViewRecords(host.store().snapshot().records(), view.id), scan, documents, passages);
    if (lacking.empty()) {
      return passages;
    }
    if (is_topped_up || lacking.size() > most_topped_up) {
      host.note_lag();
      throw PassedOver("the view does not have the versions that the query sees");
    }
    try {
      top_up(host, view, lacking);
    } catch (const store::StoreFailure& failure) {
      throw PassedOver(failure.what());
    }
  }
}

bool read_passages(Host& host, const View& view, std::span<const Passage> passages,
                   DocumentNames& names, const Interest& interest, TuplesSink sink) {
  PassageReader reader(host, view, names, interest, sink);
  return std::ranges::all_of(passages, [&](const Passage& it) { return reader.read(it); }) &&
         reader.flush();
}

}  // namespace pando::views
