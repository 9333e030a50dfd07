#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "actors/channel/protocol.hpp"
#include "actors/storage/register.hpp"
#include "index/query/statistics.hpp"
#include "index/store/store.hpp"

/// How documents are kept. A name is a register on its holders, and a holder accepts a version only
/// once it has all its blocks. A client speaks to the catalog of any one peer, which asks the rest.
namespace pando::actors {

/// The most names that a peer puts in one message.
inline constexpr std::size_t page_size = 2048;

struct Read {
  Epoch epoch{};
  std::vector<std::string> names;
};

struct Scan {
  Epoch epoch{};
  std::string prefix;
  std::string after;
};

struct Prepare {
  Ballot ballot;
  std::vector<std::string> names;
};

struct Accept {
  Ballot ballot;
  std::vector<Register> registers;
  std::vector<Content> contents;
};

struct Vote {
  /// In name order, without those that were never written.
  std::vector<Register> registers;
  /// Whether a scan stopped before its end.
  bool more = false;
  /// The higher ballot that made the holder refuse.
  std::optional<Ballot> outbid;
};

/// The keeper of registers. It refuses every request of another epoch than its own, and all of them
/// until it has been handed its ranges.
using holder_actor = caf::typed_actor<
    // Returns what it has accepted for these names.
    call<Vote(Read)>,
    // Returns a page of what it has accepted under a prefix, removals included.
    call<Vote(Scan)>,
    // Promises, on disk, to accept no lower ballot for these names, and returns what it has.
    call<Vote(Prepare)>,
    // Fetches any blocks that it lacks, and syncs the versions to disk.
    call<Vote(Accept)>>;

struct Hashes {
  std::vector<store::Hash> hashes;
};

struct Lacking {
  std::vector<store::Hash> hashes;
};

struct Manifest {
  std::vector<store::Hash> roots;
};

struct Fetch {
  std::vector<store::Hash> hashes;
};

struct Deposit {
  PeerId holder{};
  Outlet blocks;
};

struct Deposited {
  store::Written written;
};

struct Stock {
  std::vector<Content> contents;
};

/// What a request made a peer ask of others.
struct Cost {
  store::Statistics statistics;
};

/// The keeper of blocks. They always travel and are stored children first, so a peer that has a
/// block has all below it.
using depot_actor = caf::typed_actor<
    // Returns those of these blocks that it does not have.
    call<Hashes(Lacking)>,
    // Lists the blocks of these documents, each once.
    call<Hashes(Manifest)>,
    // Streams these blocks.
    call<Outlet(Fetch)>,
    // Verifies and syncs a stream of blocks, or passes it on if it is for another holder.
    call<Deposited(Deposit)>,
    // Fetches what it lacks of these documents from the peers that have them.
    call<Cost(Stock)>>;

/// A name's current version, and the holders that answered and have its blocks.
struct Located {
  std::string name;
  store::Version version;
  std::vector<PeerId> hosts;
};

struct List {
  std::string prefix;
  std::string after;
};

struct Page {
  std::vector<Located> documents;
  /// Where to go on, unless this is the last page.
  std::optional<std::string> after;
};

struct Download {
  std::string name;
  /// Content that a listing gave, in place of the current.
  std::optional<store::Hash> root;
};

struct Document {
  store::Version version;
  /// None if there is no such document.
  std::optional<Outlet> blocks;
};

struct Offer {
  /// Names, each with the blocks of its new content.
  std::vector<std::pair<std::string, Hashes>> documents;
};

struct Demand {
  /// For each document, the holder that is to get it first.
  std::vector<PeerId> sources;
  std::map<PeerId, Hashes> wanted;
};

struct Commit {
  /// Of distinct names.
  std::vector<Change> changes;
};

struct Committed {
  std::vector<store::WriteResult> results;
  Cost cost;
};

/// The whole network's documents, through one peer. A put is Offer, Deposit and Commit.
using catalog_actor = caf::typed_actor<
    // Returns a page of the documents under a prefix, as a majority of every range's holders has
    // it.
    call<Page(List)>,
    // Looks up a document, and streams its blocks.
    call<Document(Download)>,
    // Picks a holder for each document, and says which blocks those lack.
    call<Demand(Offer)>,
    // Copies the blocks to the other holders, and binds each name on a majority of them.
    call<Committed(Commit)>>;

}  // namespace pando::actors
