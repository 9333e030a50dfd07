#include "index/structure/list_editor.hpp"

#include <algorithm>
#include <bit>

#include "index/store/failure.hpp"
#include "index/store/name.hpp"
#include "xquery/model/fingerprint.hpp"

namespace pando::structure {
namespace {

/// Segments of about the same size are merged once there are this many, so an entry is rewritten a
/// few times. Those of the last tier are left alone, which bounds the time that a merge takes.
constexpr std::size_t segments_a_tier = 8;
constexpr unsigned last_tier = 3;

/// Under 8 KiB, 64 KiB, 512 KiB, or more.
unsigned tier_of(const Directory::Entry& segment) {
  return std::min<unsigned>((std::bit_width(segment.bytes >> 13) + 2) / 3, last_tier);
}

}  // namespace

ListEditor::ListEditor(const store::Trees& trees, store::lmdb::Transaction& transaction)
    : tree_(trees.state), transaction_(transaction), records_(trees, transaction) {
  try {
    directory_ = Directory::load(records_);
  } catch (const store::Damaged&) {
    discard();
  }
}

void ListEditor::set_note(std::string_view name, Note before, Note after) {
  if (after == Note() && before != Note()) {
    transaction_.erase(tree_, Note::key(name));
  } else if (after != before) {
    transaction_.put(tree_, Note::key(name), after.encode());
  }
}

Note ListEditor::add(std::string_view name, const store::Version& version,
                     const DigestRef& digest) {
  if (!version.root) {
    return {};
  }
  const bool declined = !can_index(name, version) || (digest && digest->declined);
  if (declined || !digest) {
    return {true, declined};
  }
  added_.push_back({std::string(name), content_id(*version.root), digest});
  return {};
}

void ListEditor::rebind(std::string_view name, const store::Version& before,
                        const store::Version& after, const DigestRef& digest, bool confirmed) {
  if (store::is_hidden_name(name) ||
      (before.root == after.root && can_index(name, before) == can_index(name, after))) {
    return;
  }
  if (before.root) {
    withdrawn_.emplace_back(name, content_id(*before.root));
  }
  const Note old = before.number == store::VersionNumber{} ? Note() : Note::load(records_, name);
  Note note = add(name, after, digest);
  note.unconfirmed = !confirmed && (before.root || old.unconfirmed);
  note.unindexed = note.unindexed || (note.unconfirmed && old.unindexed);
  all_confirmed_ = all_confirmed_ && !note.unconfirmed;
  set_note(name, old, note);
}

void ListEditor::index(const store::Binding& binding, const DigestRef& digest) {
  const Note old = Note::load(records_, binding.name);
  if (old.unindexed && !old.unconfirmed && records_.current(binding.name) == binding.version) {
    set_note(binding.name, old, add(binding.name, binding.version, digest));
  }
}

void ListEditor::confirm(const store::Binding& chosen) {
  const store::Version own = records_.current(chosen.name);
  if (own.number < chosen.version.number || own == chosen.version) {
    const Note old = Note::load(records_, chosen.name);
    set_note(chosen.name, old, {old.unindexed && own.root, old.declined});
  }
}

void ListEditor::discard() {
  std::vector<std::string> keys;
  records_.scan_state(segment_prefix, [&keys](std::string_view key, std::string_view /*bytes*/) {
    return key.starts_with(segment_prefix) && !keys.emplace_back(key).empty();
  });
  for (const std::string& key : keys) {
    transaction_.erase(tree_, key);
  }
  directory_ = {};
  added_.clear();
}

void ListEditor::cover(const std::string& name) {
  const Note old = Note::load(records_, name);
  set_note(name, old, {true, false, old.unconfirmed});
}

void ListEditor::count_withdrawn() {
  for (Directory::Entry& entry : directory_.segments) {
    const Segment segment(segment_bytes(records_, entry.id));
    for (const auto& [name, content] : withdrawn_) {
      for (Ordinal at = segment.lower_bound(name); at < segment.size() && segment.name(at) == name;
           ++at) {
        entry.withdrawn += segment.content(at) == content ? 1 : 0;
      }
    }
  }
}

void ListEditor::save(std::string_view segment, std::uint64_t withdrawn) {
  if (const std::size_t documents = Segment(segment).size(); documents > 0) {
    directory_.segments.push_back(
        {++directory_.last_id, documents, withdrawn, segment.size(), fingerprint(segment)});
    transaction_.put(tree_, segment_key(directory_.last_id), segment);
  }
}

void ListEditor::save_added(std::uint64_t room) {
  SegmentBuilder builder;
  for (const auto& [name, content, digest] : added_) {
    builder.add(name, content, *digest);
  }
  if (const std::string segment = std::move(builder).finish(); segment.size() <= room) {
    return save(segment);
  }
  for (const Addition& addition : added_) {
    const Note old = Note::load(records_, addition.name);
    set_note(addition.name, old, {true, true, old.unconfirmed});
  }
}

void ListEditor::merge(Callback<bool(const Directory::Entry&)> is_chosen) {
  std::vector<Directory::Entry> chosen;
  std::ranges::copy_if(directory_.segments, std::back_inserter(chosen), is_chosen);
  std::erase_if(directory_.segments, is_chosen);
  SegmentBuilder builder;
  std::uint64_t superseded = 0;
  for (const Directory::Entry& entry : chosen) {
    const std::string_view bytes = segment_bytes(records_, entry.id);
    if (fingerprint(bytes) != entry.checksum) {
      raise_damaged_index();
    }
    const Segment segment(bytes);
    builder.add(segment, [&](Ordinal document) {
      const Currency currency =
          entry.withdrawn == 0
              ? Currency::current
              : currency_of(records_, segment, document, records_.current(segment.name(document)));
      superseded += currency == Currency::superseded ? 1 : 0;
      return currency != Currency::withdrawn;
    });
  }
  save(std::move(builder).finish(), superseded);
  for (const Directory::Entry& entry : chosen) {
    transaction_.erase(tree_, segment_key(entry.id));
  }
}

void ListEditor::purge(std::uint64_t segment) {
  merge([segment](const Directory::Entry& entry) { return entry.id == segment; });
}

void ListEditor::finish(std::uint64_t room) {
  save_added(room);
  try {
    if (!withdrawn_.empty()) {
      count_withdrawn();
    }
    for (const Directory::Entry& old : std::vector(directory_.segments)) {
      if (all_confirmed_ && 2 * old.withdrawn > old.documents) {
        purge(old.id);
      }
    }
    for (unsigned tier = 0; tier < last_tier; ++tier) {
      const auto in_tier = [tier](const Directory::Entry& entry) { return tier_of(entry) == tier; };
      if (std::ranges::count_if(directory_.segments, in_tier) >= std::ptrdiff_t{segments_a_tier}) {
        merge(in_tier);
      }
    }
  } catch (const store::Damaged&) {
    discard();  // it can be built again, and must not keep a write out
  }
  transaction_.put(tree_, Directory::key, directory_.encode());
}

}  // namespace pando::structure
