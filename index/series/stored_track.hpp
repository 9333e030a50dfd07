#pragma once

#include "index/database/checkout.hpp"
#include "xquery/series/track.hpp"

namespace pando::series {

/// The hidden name under which a series is bound, from its name as typed. Raises FODC0005.
std::string stored_name(std::string_view typed);
std::string_view shown_name(std::string_view stored);

/// One version of a series: a block of metadata, whose children are the segments.
class StoredTrack final : public Track {
public:
  /// Raises FODC0002 if there is none.
  static std::shared_ptr<const StoredTrack> open(store::Checkout& checkout, const std::string& name,
                                                 std::optional<store::VersionNumber> number = {});
  /// Throws Damaged, as `segment` does.
  StoredTrack(store::Binding binding, std::shared_ptr<store::BlockSource> blocks);

  static store::Block root_of(const Outline& outline, std::span<const store::Hash> segments);

  const store::Binding& binding() const { return binding_; }
  const std::vector<store::Hash>& segments() const { return segments_; }
  std::string name() const override { return std::string(shown_name(binding_.name)); }
  Points segment(std::size_t index, std::size_t ahead) const override;

private:
  store::UnpackedBlock load(std::span<const store::Hash> wanted) const;
  [[noreturn]] void raise_damaged(std::string_view cause) const;

  store::Binding binding_;
  std::shared_ptr<store::BlockSource> blocks_;
  std::vector<store::Hash> segments_;
};

}  // namespace pando::series
