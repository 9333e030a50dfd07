#pragma once

#include "actors/index/pgrid.hpp"
#include "index/store/store.hpp"
#include "index/structure/census.hpp"

namespace pando::actors {

/// A holder's duty to the path index. While its oath lasts, it posts each new path before it
/// accepts a document that has it; if it cannot, it waits until the oath has run out.
class Herald {
public:
  /// A holder with more distinct paths posts none, and is always asked.
  static constexpr std::size_t most_paths = 1 << 16;

  /// Content that is about to be accepted. It must be kept until that is over.
  struct Arrival {
    std::vector<structure::DigestRef> digests;
    bool has_unindexed = false;
  };

  Herald(Self& self, Membership& membership, PGrid& grid, store::Store& store, Workers& disk,
         Workers& readers)
      : self_(self),
        membership_(membership),
        grid_(grid),
        store_(store),
        disk_(disk),
        readers_(readers) {}

  /// Takes up an oath that it may have sworn before it was stopped.
  Task<> start();
  /// Ends once the content may be accepted.
  Task<> admit(std::shared_ptr<const Arrival> arrival);
  /// Ends once it has no oath of an earlier epoch. Until then a reader may trust a trie that knows
  /// nothing of the new holders, so those must not come to count.
  Task<> outlive_old_oath();

  Task<Sampled> on(TakeSample);
  Task<> on(Install request);
  Task<Oath> on(Swear request);

private:
  /// Its paths in one generation of the trie.
  struct Ledger {
    struct Path {
      bool is_posted = false;
      std::optional<Instant> absent_since;
    };

    Generation generation{};
    Epoch epoch{};
    std::map<std::string, Path, std::less<>> paths;
    std::vector<std::string> to_add;
    std::vector<std::string> to_remove;
    bool is_filled = false;
    /// A post has failed, or another generation is coming.
    bool is_closed = false;
    bool is_posting = false;
    std::vector<Promise<>> waiting;

    /// Says whether it has been posted.
    bool enter(std::string_view path);
    bool enter(const Arrival& arrival);
    void compare(const std::set<std::string>& present, Instant now);
  };

  Task<structure::PathCensus> take_census();
  /// Enters what is being accepted now, and says whether all of that is indexed.
  bool enter_arrivals(Ledger& ledger);
  /// Ends once nothing is left to post, or the ledger is closed.
  Task<> post(std::shared_ptr<Ledger> ledger);
  Task<> post_batch(Ledger& ledger);
  Task<> wait_until(Instant time);
  Task<> note_on_disk(bool is_sworn);
  Task<> forget_oath_in_time();

  Self& self_;
  Membership& membership_;
  PGrid& grid_;
  store::Store& store_;
  Workers& disk_;
  Workers& readers_;

  std::shared_ptr<Ledger> ledger_;
  std::vector<std::weak_ptr<const Arrival>> arrivals_;
  /// Counts the arrivals that had unindexed content.
  std::uint64_t unindexed_arrivals_ = 0;
  /// Shared by each Swear that is under way.
  std::shared_ptr<Done> swearing_ = std::make_shared<Done>();
  /// When its last oath ends; and the last in which it claimed to have posted all.
  Instant sworn_until_;
  Instant whole_until_;
  Epoch sworn_in_{};
  bool is_noted_on_disk_ = false;
};

}  // namespace pando::actors
