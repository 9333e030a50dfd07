#pragma once

#include "actors/messaging/call.hpp"
#include "actors/messaging/task.hpp"
#include "actors/overlay/member.hpp"
#include "index/paths/shelf.hpp"
#include "index/structure/sifting.hpp"

/// How documents are found. Each holder keeps the index lists of its own documents, and the path
/// index says which holders are worth asking. docs/indexes.md says why no answer is short.
namespace pando::actors {

/// A moment in one run of a holder, counted in changes to its names.
struct ChangeMark {
  std::uint64_t run = 0;
  std::uint64_t changes = 0;
};

struct Sift {
  Epoch epoch{};
  /// Without one, only the mark is wanted.
  std::optional<structure::Question> question;
  std::optional<ChangeMark> since;
};

struct Sifted {
  /// Nothing if it advises a scan, or no longer knows what has changed since the mark.
  std::optional<structure::Sifting> page;
  std::vector<std::string> changed;
  ChangeMark mark;
  /// As in a Vote.
  Epoch settled{};
};

/// The index lists of one holder's ranges. It answers only in its own epoch.
using list_actor = caf::typed_actor<
    // Runs TwigStack over its lists, and returns a page of the documents that may match.
    call<Sifted(Sift)>>;

/// One layout of the trie, over one set of peers. Nothing of it outlives a fault.
enum class Generation : std::uint64_t {};

/// For how long a holder promises to post each new path before it accepts a document that has it.
inline constexpr std::chrono::milliseconds oath_length = std::chrono::seconds(3);

struct NextHop {
  Generation generation{};
  paths::TrieKey key{};
};

struct Referral {
  paths::Partition partition;
};

struct Post {
  Generation generation{};
  PeerId holder{};
  std::vector<paths::Entry> added;
  std::vector<paths::Entry> removed;
  /// False while a new generation is being filled.
  bool is_update = false;
  /// Whether it comes from a fellow replica.
  bool is_copy = false;
};

struct Search {
  Generation generation{};
  std::string pattern;
};

struct Shower {
  Search search;
  /// The forks at this bit and above have been taken care of.
  std::uint64_t below = 0;
  std::optional<paths::Subscriber> subscriber;
};

struct Matches {
  paths::Answer answer;
};

struct Notify {
  Generation generation{};
  std::uint64_t ticket = 0;
  PeerId holder{};
  std::int64_t change = 0;
};

struct Notified {
  bool is_wanted = false;
};

/// A node of P-Grid. It refuses the requests of any generation but its own.
using trie_actor = caf::typed_actor<
    // Returns a partition that is nearer to the key.
    call<Referral(NextHop)>,
    // Passes entries on towards their partitions, and replies once every replica and cache has
    // them.
    call<Done(Post)>,
    // Answers from its cache, or else by a shower broadcast.
    call<Matches(Search)>,
    // Answers for its partition, and has those across its lower forks do the same.
    call<Matches(Shower)>,
    // Changes a cached result.
    call<Notified(Notify)>>;

struct TakeSample {};

struct Sampled {
  std::vector<paths::Sample> samples;
};

struct Install {
  Generation generation{};
  Epoch epoch{};
  paths::Position position;
};

struct Swear {
  Generation generation{};
  std::uint64_t roll = 0;
};

struct Oath {
  /// Whether all that it holds has its paths posted. If not, it must be asked in any case.
  bool is_whole = false;
  Epoch settled{};
  /// The entries of its partition.
  std::uint64_t load = 0;
};

struct Proclaim {
  Swear roll;
  /// All oaths were taken within this time.
  std::chrono::milliseconds span{};
  /// The members whose paths may be missing.
  std::vector<PeerId> unlisted;
};

struct Convene {};

struct FindHolders {
  std::string pattern;
};

struct FoundHolders {
  /// Nothing if the path index cannot tell now.
  std::optional<std::vector<PeerId>> holders;
};

/// How the trie is built and kept true. Any peer may call the roll; all ask the first that is up.
using roll_actor = caf::typed_actor<
    // Calls the roll, and first builds a new generation if members or loads have changed.
    call<Done(Convene)>,
    // Returns a few of the keys of its documents' paths.
    call<Sampled(TakeSample)>,
    // Waits until its last oath has run out, and takes its place in an empty trie.
    call<Done(Install)>,
    // Posts what has changed of its paths, and promises to go on doing so for `oath_length`.
    call<Oath(Swear)>,
    // Trusts the trie until the first oath of this roll runs out.
    call<Done(Proclaim)>,
    // Takes all the steps of a search, and returns the members that may hold a matching document.
    call<FoundHolders(FindHolders)>>;

}  // namespace pando::actors
