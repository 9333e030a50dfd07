#pragma once

#include "index/database/checkout.hpp"
#include "index/query/cost.hpp"
#include "index/views/extract.hpp"
#include "index/views/lookup.hpp"
#include "index/views/plan.hpp"
#include "xquery/query.hpp"

namespace pando::views {

/// What one command or query needs of the place where it works with views. The defaults are those
/// of a folder, which keeps all of its views itself. Calls block.
class Host {
public:
  Host(store::Store& store, Settings settings) : store_(store), settings_(std::move(settings)) {}
  virtual ~Host() = default;

  store::Store& store() const { return store_; }
  const Settings& settings() const { return settings_; }
  virtual PeerId id() const { return {}; }
  virtual store::Weights weights() const { return {}; }
  /// For people.
  virtual std::string name_of(PeerId /*peer*/) const { return "local"; }
  virtual std::shared_ptr<store::Checkout> checkout() = 0;

  /// At least the views under these keys, as far as they can be found at once.
  virtual std::vector<View> look_up(const Keys& keys);
  /// Nothing for a view whose keeper does not answer for it.
  virtual std::vector<std::optional<Size>> weigh(std::span<const View* const> views);
  /// Gives what each of some readable documents has for a view, in any order.
  virtual void extract(const JoinedPattern& view, std::span<const store::Binding> documents,
                       Callback<void(Extract)> take);
  /// Has a plan's site run it, and passes on the pages of its tuples.
  virtual void delegate(const Plan& plan, const Documents& documents, BatchSink sink);
  /// Has the views here catch up soon, if there is anyone to do that.
  virtual void note_lag() {}
  /// Waits a moment, for a watcher.
  virtual void pause();
  virtual std::uint64_t random();

  /// Throws Conflict if a view's name is taken elsewhere. False if nothing is elsewhere.
  virtual bool claim(const View& /*view*/) { return false; }
  /// Lets others find a view that is here; or no longer.
  virtual void announce(const View& /*view*/) {}
  virtual void renounce(const View& /*view*/) {}

  /// Adds what it has cost, with the documents that were read for views that lagged.
  virtual void count(store::Statistics& statistics) const { statistics += cost_; }

protected:
  store::Statistics cost_;

private:
  store::Store& store_;
  Settings settings_;
};

/// Reads one document for a view.
Extract extract_from(store::Checkout& checkout, const store::Binding& document,
                     const JoinedPattern& view);

}  // namespace pando::views
