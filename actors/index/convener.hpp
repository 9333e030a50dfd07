#pragma once

#include "actors/index/protocol.hpp"
#include "actors/overlay/membership.hpp"

namespace pando::actors {

/// Lays the trie out over the members that are up, and has them renew their oaths. It does so only
/// when asked, so a network that searches no paths pays nothing.
class Convener {
public:
  Convener(Self& self, Links& links, Membership& membership)
      : self_(self), links_(links), membership_(membership) {}

  Task<> on(Convene);

private:
  struct Layout {
    Generation generation{};
    Epoch epoch{};
    std::vector<PeerId> peers;
    /// The load of the fullest partition at the first roll.
    std::optional<std::uint64_t> first_load;
    bool is_lopsided = false;
  };

  Task<> convene();
  /// Throws Unreachable unless they are a majority of the holders of every range.
  std::vector<PeerId> peers_up(const std::shared_ptr<const Roster>& roster) const;
  Task<> build(std::shared_ptr<const Roster> roster, std::vector<PeerId> peers);
  /// False if the oaths lie too far apart to be of use.
  Task<bool> call_roll(std::shared_ptr<const Roster> roster, Layout& layout);

  Self& self_;
  Links& links_;
  Membership& membership_;
  std::optional<Layout> layout_;
  std::optional<Instant> last_roll_;
  bool is_convening_ = false;
};

}  // namespace pando::actors
