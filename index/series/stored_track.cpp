#include "index/series/stored_track.hpp"

#include <fmt/format.h>

#include "index/store/codec.hpp"
#include "index/store/name.hpp"
#include "xquery/model/error.hpp"
#include "xquery/series/encoding.hpp"

namespace pando::series {
namespace {

constexpr std::uint64_t current_format = 1;
constexpr std::size_t most_read_ahead = 31;

struct Metadata {
  std::uint64_t format = current_format;
  Outline outline;
};

}  // namespace

std::string stored_name(std::string_view typed) {
  const std::string name = store::normalize_name(typed);
  const std::size_t longest = store::name_limit - store::series_prefix.size();
  if (name.empty() || name.size() > longest || store::name_fault(name)) {
    raise("FODC0005",
          "the name of a series is 1 to {} bytes of UTF-8, with no control character, "
          "and no segment . or ..",
          longest);
  }
  return std::string(store::series_prefix) + name;
}

std::string_view shown_name(std::string_view stored) {
  return stored.substr(store::series_prefix.size());
}

std::shared_ptr<const StoredTrack> StoredTrack::open(store::Checkout& checkout,
                                                     const std::string& name,
                                                     std::optional<store::VersionNumber> number) {
  const std::optional<store::Version> version =
      number ? checkout.version(name, *number) : checkout.current(name);
  if (!version || !version->root) {
    raise(
        "FODC0002", "there is no series '{}'{}", excerpt(shown_name(name)),
        number ? fmt::format(" at version {}", count_of(*number)) : ": pando series ls lists them");
  }
  const store::Binding binding{name, *version};
  return std::make_shared<StoredTrack>(binding, checkout.blocks(binding));
}

StoredTrack::StoredTrack(store::Binding binding, std::shared_ptr<store::BlockSource> blocks)
    : binding_(std::move(binding)), blocks_(std::move(blocks)) {
  store::UnpackedBlock root = load({&binding_.version.root.value(), 1});
  store::codec::require_format(root.content, current_format, store::label_of(binding_.name));
  outline_ = store::codec::decode<Metadata>(root.content).outline;
  segments_ = std::move(root.children);
  if (segments_.size() != outline_.extents.size() ||
      segments_.size() != (outline_.length + segment_points - 1) / segment_points) {
    raise_damaged("its metadata does not fit its segments");
  }
}

store::Block StoredTrack::root_of(const Outline& outline, std::span<const store::Hash> segments) {
  return store::pack_block(segments, store::codec::encode(Metadata{.outline = outline}));
}

void StoredTrack::raise_damaged(std::string_view cause) const {
  throw store::Damaged(
      fmt::format("the series {} is damaged: {}", shown_name(binding_.name), cause));
}

store::UnpackedBlock StoredTrack::load(std::span<const store::Hash> wanted) const {
  const store::Hash& hash = wanted.front();
  for (const bool again : {false, true}) {
    try {
      if (const auto bytes = again ? blocks_->reload(hash) : blocks_->load(wanted)) {
        return store::unpack_block(hash, *bytes);
      }
    } catch (const store::Damaged& fault) {
      if (again) {
        raise_damaged(fault.what());
      }
    }
  }
  raise_damaged(fmt::format("block {} is missing", hash.hex()));
}

Points StoredTrack::segment(std::size_t index, std::size_t ahead) const {
  Points points = decode_points(
      load(std::span(segments_).subspan(index, 1 + std::min(ahead, most_read_ahead))).content);
  const std::size_t shared = index == 0 ? 0 : overlap;
  const std::size_t own =
      std::min<std::size_t>(segment_points, outline_.length - index * segment_points);
  const Extent& extent = outline_.extents[index];
  if (points.size() != shared + own || points.times[shared] != extent.first ||
      points.times.back() != extent.last) {
    raise_damaged("a segment does not fit its metadata");
  }
  return points;
}

}  // namespace pando::series
