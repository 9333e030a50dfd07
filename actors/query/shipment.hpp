#pragma once

#include <span>

#include "actors/query/peer_checkout.hpp"
#include "actors/query/protocol.hpp"

namespace pando::actors {

/// Has one stage run on documents where they lie, and merges the batches in the documents' order.
/// If a host is lost, its documents go to other hosts where there are any. A stage gives the same
/// batches wherever it runs, so those that have been passed on already are then left out.
class Shipment {
public:
  /// One round of stages takes this many documents, which bounds its requests.
  static constexpr std::size_t round_limit = 16384;

  Shipment(PeerCheckout& checkout, const Circumstances& circumstances, const StageRequest& stage,
           BatchSink sink, std::optional<Part> part = {})
      : checkout_(checkout),
        circumstances_(circumstances),
        stage_(stage),
        sink_(sink),
        part_(part) {}

  void run(std::span<const std::string> names);
  /// The place of the document whose batches are being passed on.
  std::size_t position() const { return done_; }
  /// The documents whose results have been asked for.
  std::size_t documents_read() const { return done_ + (stopped_ ? 1 : 0); }

private:
  struct Lost {
    PeerId host;
    std::string reason;
  };

  /// Some batches of one document.
  struct Extent {
    void add(std::string_view batch);

    std::size_t batches = 0;
    std::uint64_t fingerprint = 0;
  };

  void run_round(std::span<const std::string> names);
  /// The host with the least to do so far.
  PeerId assign(const Located& document, const std::map<PeerId, RunStage>& stages) const;
  /// Passes on frames up to the end of a document or of the stream.
  void forward(FrameReader& reader, PeerId host, const std::string& name);

  PeerCheckout& checkout_;
  const Circumstances& circumstances_;
  const StageRequest& stage_;
  BatchSink sink_;
  std::optional<Part> part_;
  std::map<PeerId, std::string> lost_;
  std::size_t done_ = 0;
  /// What has been passed on of the document after those that are done.
  Extent passed_;
  bool stopped_ = false;
};

}  // namespace pando::actors
