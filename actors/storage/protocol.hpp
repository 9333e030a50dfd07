#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "actors/channel/protocol.hpp"
#include "actors/storage/change.hpp"
#include "index/query/statistics.hpp"
#include "index/store/store.hpp"

/// How documents are kept. A name is a register on its holders, and a holder accepts a version only
/// once it has all the blocks that lie with the name. A client speaks to any one peer, which asks
/// the rest.
namespace pando::actors {

/// The most names in one page of a scan, or in one commit.
inline constexpr std::size_t page_size = 2048;
/// The most blocks that one Gather asks for.
inline constexpr std::size_t gather_limit = 64;

struct Read {
  Epoch epoch{};
  std::vector<std::string> names;
};

struct Scan {
  Epoch epoch{};
  std::string prefix;
  std::string after;
};

struct Transfer {
  /// The holder must know this epoch, or a later one.
  Epoch fence{};
  /// In the order of their ends.
  std::vector<Arc> ranges;
  std::string after;
};

struct Recall {
  Epoch fence{};
  std::vector<std::string> names;
  /// Where to go on in the history of the first.
  store::VersionNumber after{};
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
  /// If a scan stopped before its end: the last name that it covers.
  std::optional<std::string> horizon;
  /// The higher ballot that made the holder refuse.
  std::optional<Ballot> outbid;
  /// The last epoch whose ranges the holder had been handed, where that matters.
  Epoch settled = Epoch::never;
};

/// The keeper of registers. It votes only in its own epoch.
using holder_actor = caf::typed_actor<
    // Returns what it has accepted for these names.
    call<Vote(Read)>,
    // Returns a page of what it has accepted under a prefix, removals included.
    call<Vote(Scan)>,
    // Returns a page of what it has accepted in some ranges, even if it no longer holds them.
    call<Vote(Transfer)>,
    // Returns a page of the versions that came before those that it has accepted for these names.
    call<Vote(Recall)>,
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
  /// Single blocks, which other holders of their hashes have.
  std::vector<store::Hash> scattered;
  /// Whether it is to be throttled.
  bool is_repair = false;
};

struct Gather {
  /// Of a version that has these blocks.
  std::string name;
  store::Fields fields;
  std::vector<store::Hash> hashes;
};

struct Blocks {
  std::vector<store::Block> blocks;
};

/// What a request made a peer ask of others.
struct Cost {
  store::Statistics statistics;
};

/// The keeper of blocks. It checks each against its hash before it stores or caches it.
using depot_actor = caf::typed_actor<
    // Returns those of these blocks that it does not have.
    call<Hashes(Lacking)>,
    // Streams those of these blocks that it stores or caches, for the receiver to check.
    call<Outlet(Fetch)>,
    // Syncs a stream of blocks, or passes it on if it is for another holder.
    call<Deposited(Deposit)>,
    // Fetches and syncs what it lacks of these documents and blocks.
    call<Cost(Stock)>,
    // Returns these blocks, from its store, its cache or other peers, but for those that are lost.
    call<Blocks(Gather)>>;

/// A name's current version, and the peers that had best run a query's stage on it, nearest first.
struct Located {
  std::string name;
  store::Version version;
  std::vector<PeerId> hosts;
};

/// Stands for one piece of a client's work. Until it is released, or the client is gone, no
/// collection of garbage frees what that work has read or offered.
struct Ticket {
  ActorRef owner;
  std::uint64_t number = 0;
};

struct List {
  std::string prefix;
  std::string after;
  Ticket ticket;
};

struct Page {
  std::vector<Located> documents;
  /// Where to go on, unless this is the last page.
  std::optional<std::string> after;
  /// The peer that was asked.
  PeerId through{};
};

struct Lookup {
  std::string name;
  bool with_history = false;
  Ticket ticket;
  /// The name, address or id of a member. If it is a holder, only its own version is wanted.
  std::optional<std::string> at;
};

struct Lineage {
  /// Its version has no root if there is no such document.
  Located current;
  /// Oldest first.
  std::vector<store::Version> earlier;
};

struct Release {
  Ticket ticket;
};

/// The whole network's names, as a majority of their holders has them.
using catalog_actor = caf::typed_actor<
    // Returns a page of the documents under a prefix.
    call<Page(List)>,
    // Returns the versions of one name.
    call<Lineage(Lookup)>,
    // Ends a ticket.
    call<Done(Release)>>;

struct Offered {
  std::string name;
  store::Fields fields;
  /// Those of the new content that the holders may lack.
  std::vector<store::Hash> blocks;
};

struct Offer {
  std::vector<Offered> documents;
  Ticket ticket;
};

struct Demand {
  /// For each document that is not scattered, the holder that is to get it first.
  std::vector<PeerId> sources;
  std::map<PeerId, Hashes> wanted;
};

struct Commit {
  /// Of distinct names.
  std::vector<Change> changes;
  Ticket ticket;
};

struct Committed {
  std::vector<store::WriteResult> results;
  Cost cost;
};

/// A put is Offer, Deposit and Commit.
using publisher_actor = caf::typed_actor<
    // Picks a first holder for each block, and says which blocks those lack.
    call<Demand(Offer)>,
    // Copies the blocks to their other holders, binds each name on a majority of its holders, and
    // ends the ticket.
    call<Committed(Commit)>>;

}  // namespace pando::actors
