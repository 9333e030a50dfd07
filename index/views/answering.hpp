#pragma once

#include "index/views/planner.hpp"

namespace pando::views {

/// The answers of one query, as it runs. Only the thread that reads its data uses it.
class Answering {
public:
  Answering(std::shared_ptr<Host> host, std::vector<Answer> answers, bool uses_indexes)
      : host_(std::move(host)), answers_(std::move(answers)), uses_indexes_(uses_indexes) {}

  /// The views give the tuples of just those versions that the query would have read.
  bool match(std::uint32_t site, Source& source, store::Checkout& checkout, TupleSink sink);
  void count(store::Statistics& statistics) const;

private:
  std::vector<store::Binding> documents_for(const JoinedPattern::Tree& tree, bool alone,
                                            Source& source, store::Checkout& checkout) const;
  void note_views(const Plan& plan);

  std::shared_ptr<Host> host_;
  std::vector<Answer> answers_;
  bool uses_indexes_;
  /// By site.
  std::map<std::uint32_t, Documents> documents_;
  std::set<std::string> used_;
};

}  // namespace pando::views
