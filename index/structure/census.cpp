#include "index/structure/census.hpp"

#include "index/structure/list_records.hpp"
#include "index/structure/segment.hpp"

namespace pando::structure {

PathCensus take_path_census(const store::Records& records, std::size_t most) {
  const Directory directory = Directory::load(records);
  PathCensus census{.partial = !directory.covers_all};
  for_each_note(records, "", [&census](std::string_view /*name*/, Note note) {
    census.partial = census.partial || note.unindexed;
    return !census.partial;
  });
  for (const Directory::Entry& entry : directory.segments) {
    const Segment segment(segment_bytes(records, entry.id));
    segment.for_each_path([&](std::string_view path, std::string_view list) {
      PostingCursor at(list);
      while (entry.withdrawn > 0 && at.document() != no_document &&
             is_withdrawn(records, segment, at.document())) {
        at.next();
      }
      if (at.document() != no_document) {
        census.paths.emplace(path);
      }
    });
    if (census.paths.size() > most) {
      return {.partial = true};
    }
  }
  return census;
}

}  // namespace pando::structure
