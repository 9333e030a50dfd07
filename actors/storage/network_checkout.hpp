#pragma once

#include <atomic>

#include "actors/storage/pins.hpp"
#include "index/database/checkout.hpp"
#include "index/store/document_uri.hpp"

namespace pando::actors {

/// The network through one peer, for a thread that may block: a client's, or a query's at that
/// peer.
class NetworkCheckout : public store::Checkout {
public:
  store::Version current(const std::string& name) override { return locate(name).version; }
  std::vector<store::Version> history(const std::string& name) override;
  void list(const std::string& prefix, Callback<void(const store::Binding&)> visit) override;
  bool is_local(const store::Version& version) const override;
  store::Version held_at(const store::PeerUri& uri) override;
  std::shared_ptr<store::BlockSource> blocks(const store::Binding& binding) override;
  void count(store::Statistics& statistics) const override;

  /// The pinned version, which is looked up on first use.
  Located locate(const std::string& name);
  void pin(Located document) { pins_.pin(std::move(document)); }

protected:
  /// Pins every document under a prefix.
  void pin_all(const std::string& prefix);
  const Pins& pins() const { return pins_; }

  /// The peer that is asked.
  std::atomic<PeerId> through_{};

private:
  class RemoteBlocks;

  virtual Lineage ask(Lookup request) = 0;
  virtual Page ask(List request) = 0;
  virtual Blocks ask(Gather request) = 0;

  Pins pins_;
  std::atomic<std::uint64_t> blocks_read_ = 0;
};

}  // namespace pando::actors
