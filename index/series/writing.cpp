#include "index/series/writing.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "index/series/stored_track.hpp"
#include "index/store/back_off.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/parallel.hpp"
#include "xquery/series/encoding.hpp"

namespace pando::series {
namespace {

/// So that the metadata fits in a block.
constexpr std::uint64_t most_points = std::uint64_t{1} << 31;

/// The blocks of a series that has these segments, and then these points. They start with the
/// overlap, if there are such segments.
store::EncodedDocument encode_tail(Outline& outline, std::vector<store::Hash> segments,
                                   const Points& points) {
  const std::size_t start = segments.empty() ? 0 : overlap;
  outline.replace_tail(segments.size(), points.part(start, points.size()));
  if (outline.length > most_points) {
    raise("XPDY0130", "a series has at most {} points", most_points);
  }
  std::vector<store::Block> blocks(outline.extents.size() - segments.size());
  for_each_in_parallel(blocks.size(), thread_count(0), [&](std::size_t index) {
    blocks[index] = store::pack_block({}, encode(cut_segment(points, start, index)));
  });
  std::ranges::transform(blocks, std::back_inserter(segments), &store::Block::hash);
  const store::Hash root = blocks.emplace_back(StoredTrack::root_of(outline, segments)).hash;
  return {root, std::move(blocks)};
}

/// Where both have a time, the first counts.
Points merged(const Points& first, const Points& second) {
  const Points all = Points::of_size(first.size() + second.size());
  std::size_t size = 0;
  for (std::size_t left = 0, right = 0; left < first.size() || right < second.size(); ++size) {
    const Time own = left < first.size() ? first.times[left] : Time::max();
    const Time other = right < second.size() ? second.times[right] : Time::max();
    all.times[size] = std::min(own, other);
    all.values[size] = own <= other ? first.values[left++] : second.values[right];
    right += other <= own ? 1 : 0;
  }
  return all.part(0, size);
}

Written append_once(store::Checkout& checkout, const std::string& name, const SeriesFile& file,
                    std::optional<Keep> duplicates) {
  const std::shared_ptr<const StoredTrack> track = StoredTrack::open(checkout, name);
  const store::Version& version = track->binding().version;
  Outline outline = track->outline();
  const Time start = file.points.size() > 0 ? file.points.times.front() : Time::max();
  if (!duplicates && outline.segment_at(start) < outline.extents.size()) {
    file.refuse_start(fmt::format(
        "{} is not after the end of the series, {}: to merge the two, give --duplicates first, "
        "which keeps the stored values, or --duplicates last, which replaces them",
        text_of({start, file.form}), text_of({outline.extents.back().last, outline.form})));
  }
  const std::size_t kept =
      std::min<std::size_t>(outline.segment_at(start), outline.length / segment_points);
  const Points old = track->read(
      {kept < outline.extents.size() ? outline.extents[kept].first : Time::max()}, overlap);
  outline.form = std::max(outline.form, file.form);
  store::EncodedDocument tail = encode_tail(
      outline,
      {track->segments().begin(), track->segments().begin() + static_cast<std::ptrdiff_t>(kept)},
      duplicates == Keep::last ? merged(file.points, old) : merged(old, file.points));
  tail.is_edit = true;
  Written written{
      checkout.commit({{name, std::move(tail), version.number, version.fields}}).front(),
      outline.length};
  checkout.count(written.cost);
  return written;
}

}  // namespace

Written put(store::Database& database, const std::string& name, const SeriesFile& file) {
  Outline outline{file.form};
  std::vector<store::Write> writes;
  writes.push_back({name, encode_tail(outline, {}, file.points), std::nullopt,
                    fields_for(store::Placement::scatter)});
  Written written{.length = outline.length};
  written.result = database.write(std::move(writes), written.cost).front();
  return written;
}

Written append(store::Database& database, const std::string& name, const SeriesFile& file,
               std::optional<Keep> duplicates) {
  return store::retry_on_conflict(
      [&] { return append_once(*database.checkout(), name, file, duplicates); },
      [](unsigned conflicts) { return conflicts < store::most_conflicts; });
}

}  // namespace pando::series
