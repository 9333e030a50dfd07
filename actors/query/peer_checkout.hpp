#pragma once

#include "actors/query/site.hpp"
#include "actors/storage/network_checkout.hpp"
#include "xquery/query.hpp"

namespace pando::actors {

/// The network as one evaluation at a peer sees it.
class PeerCheckout final : public NetworkCheckout {
public:
  PeerCheckout(const Site& site, const Settings& settings, bool allow_partial);

  std::optional<structure::Sifting> sift(const structure::Question& question) override;
  std::shared_ptr<store::BlockSource> blocks(const store::Binding& binding) override;
  TableRef table(const store::Binding& binding, store::TableEffort effort) override;
  std::vector<store::WriteResult> commit(std::vector<store::Write> writes) override;
  void count(store::Statistics& statistics) const override;

  const Site& site() const { return site_; }
  /// Its waits end when the evaluation is interrupted.
  const Caller& caller() const { return caller_; }
  const std::shared_ptr<Traffic>& traffic() const { return traffic_; }
  void notify(std::string_view line);

private:
  Lineage ask(Lookup request) override;
  Page ask(List request) override;
  Blocks ask(Gather request) override;
  /// Runs one read of the catalog, and warns if that is to be answered in part.
  template <class Read>
  auto read_catalog(Read read);
  /// The names in a question that were pinned before any holder could be asked about them. Nothing
  /// if they are too many.
  std::optional<std::vector<std::string>> pinned_early(const structure::Question& question);
  void pin_together(std::span<const std::string> names);

  Site site_;
  Settings settings_;
  bool allow_partial_;
  Caller caller_;
  std::shared_ptr<Hold> hold_ = std::make_shared<Hold>();
  std::shared_ptr<Traffic> traffic_ = std::make_shared<Traffic>();
  store::Statistics committed_;
  /// For a query that reads data more than once: from before its first sifting.
  std::optional<ChangeMarks> marks_;
  std::optional<std::vector<std::string>> before_marks_;
  std::atomic<bool> warned_ = false;
};

}  // namespace pando::actors
