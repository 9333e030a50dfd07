#pragma once

#include "actors/query/starting.hpp"
#include "index/views/host.hpp"

namespace pando::actors {

/// The views of a network, for a thread at one of its peers.
class PeerHost final : public views::Host {
public:
  PeerHost(const Site& site, Settings settings);

  PeerId id() const override { return site_.id; }
  store::Weights weights() const override;
  std::string name_of(PeerId peer) const override;
  std::shared_ptr<store::Checkout> checkout() override;
  std::vector<views::View> look_up(const views::Keys& keys) override;
  std::vector<std::optional<views::Size>> weigh(std::span<const views::View* const> all) override;
  /// At the documents' holders; here for those whose holder fails.
  void extract(const JoinedPattern& view, std::span<const store::Binding> documents,
               Callback<void(views::Extract)> take) override;
  void delegate(const views::Plan& plan, const views::Documents& documents,
                BatchSink sink) override;
  void note_lag() override;
  void pause() override;
  std::uint64_t random() override;
  bool claim(const views::View& view) override;
  void announce(const views::View& view) override;
  void renounce(const views::View& view) override;
  void count(store::Statistics& statistics) const override;

  /// Has a peer spawn a stage, and passes on its frames but for the summary.
  template <class Request>
  void stream(PeerId peer, Request request, Callback<bool(const Frame&)> sink) {
    read(start_stage(network_, peer, std::move(request)), sink);
  }

private:
  void read(const Started& stage, Callback<bool(const Frame&)> sink);
  std::map<PeerId, RunExtraction> assign(const JoinedPattern& view,
                                         std::span<const store::Binding> documents) const;

  Site site_;
  /// For its waits and its traffic; it reads no name.
  PeerCheckout network_;
};

}  // namespace pando::actors
