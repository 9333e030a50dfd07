#pragma once

#include "actors/overlay/membership.hpp"
#include "actors/series/protocol.hpp"

namespace pando::actors {

/// The notices that lie beside the metadata of series: those that this peer keeps, and its way to
/// those of others.
class Board {
public:
  Board(Self& self, Links& links, Membership& membership);
  ~Board();

  /// Whether this peer keeps and announces what it fetches or derives. Any thread may ask.
  bool is_open() const { return is_open_; }
  void close() { is_open_ = false; }

  Task<> on(Advertise request);
  Task<Notices> on(Consult request);

  /// In random order, without this peer and suspects. None if the board does not answer.
  Task<Notices> consult(std::string series, store::Hash topic, std::shared_ptr<Traffic> traffic);
  /// It does not wait.
  void advertise(const std::string& series, const store::Hash& topic,
                 std::vector<std::uint32_t> parts);

private:
  struct Entries;

  /// Null if that is out of reach.
  std::optional<Member> keeper_of(const std::string& series, const store::Hash& topic) const;
  void forget_old();

  Self& self_;
  Links& links_;
  Membership& membership_;
  std::atomic<bool> is_open_ = true;
  std::unique_ptr<Entries> entries_;
  std::size_t size_ = 0;
};

inline bool has_part(const Notice& notice, std::uint32_t part) {
  return std::ranges::binary_search(notice.parts, part);
}

}  // namespace pando::actors
