#pragma once

#include <mutex>
#include <unordered_map>

#include "xquery/model/memory_budget.hpp"
#include "xquery/query.hpp"

namespace pando {

/// What all threads of one evaluation share: its settings, its data and its limits.
class DynamicContext {
public:
  DynamicContext(Source& source, Settings settings);

  Source& source() const { return source_; }
  const Settings& settings() const { return settings_; }
  MemoryBudget& budget() { return budget_; }
  unsigned threads() const;

  /// The document of this name: the same node every time, alive as long as the evaluation.
  Node document(const std::string& name) { return keep(name, visit(name)); }
  Node document_at(std::string_view uri, std::string_view base_uri);
  /// The names in a collection, the same every time.
  const std::vector<std::string>& collection(std::optional<std::string_view> uri,
                                             std::string_view base_uri);
  /// Those of them that may pass a sieve; nothing if the source cannot tell.
  std::optional<Candidates> candidates(std::optional<std::string_view> uri,
                                       std::string_view base_uri, const Sieve& sieve);
  /// The document if it is kept already; else opened but not kept, for a caller that lets none of
  /// its nodes or text escape.
  TableRef visit(const std::string& name);
  Node keep(const std::string& name, TableRef table);
  /// The root of a tree that is no document: what `open` gave the first time for this key.
  Node stable_tree(const std::string& key, Callback<TableRef()> open);
  std::size_t documents_read() const { return documents_read_; }

  void notify(std::string_view line);
  /// Notifies, but only of the evaluation's first hint.
  void hint(std::string_view line);
  void check_interrupt() const { pando::check_interrupt(settings_); }

private:
  Source& source_;
  Settings settings_;
  MemoryBudget budget_;
  std::atomic<std::size_t> documents_read_{0};
  std::atomic<bool> hinted_{false};

  std::mutex mutex_;
  std::unordered_map<std::string, TableRef> documents_;
  std::unordered_map<std::string, TableRef> other_trees_;
  std::unordered_map<std::string, std::vector<std::string>> collections_;
};

}  // namespace pando
