#pragma once

#include "index/views/reading.hpp"

namespace pando::views {

/// Some tuples of a view, as the source of its own query.
class Results final : public Source {
public:
  Results(Host& host, const View& view, std::vector<Passage> passages)
      : host_(host), view_(view), passages_(std::move(passages)) {}

  /// A second call goes on after the last tuple that the first has given.
  bool match(std::uint32_t site, TupleSink sink) override;
  /// Those of the last tuple, one for each tree.
  std::vector<std::string> documents() const;

private:
  Host& host_;
  const View& view_;
  std::vector<Passage> passages_;
  DocumentNames names_;
  /// Only their ids are of use.
  std::vector<Cell> last_;
  std::uint64_t given_ = 0;
};

}  // namespace pando::views
