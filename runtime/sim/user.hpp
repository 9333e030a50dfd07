#pragma once

#include <iosfwd>
#include <random>

#include "actors/simulation/world.hpp"
#include "runtime/sim/journal.hpp"

namespace pando::sim {

/// One client of a workload. It does one operation after another, and notes what it sees.
class User {
public:
  User(actors::World& world, const Scenario& scenario, Journal& journal, std::uint64_t seed)
      : world_(world), scenario_(scenario), journal_(journal), random_(seed) {}

  void work_until(Time end);

  /// Puts the documents that never change.
  static void stock(actors::Client& client, const Workload& workload);
  /// Reads every version of the names that do.
  static Versions read_versions(actors::Client& client, const Workload& workload);

private:
  void connect();
  Action pick_action();
  void perform(Operation& operation);
  /// Gives the read that it has noted.
  Event get(const std::string& name);
  void write(Event event);
  void update(Event event);
  void query();
  /// Reads the names that change through an index.
  void search();
  void query_view(Operation& operation);
  /// The path of a document that has been read must be found, unless that has changed since.
  void search_newest_path(const std::string& name);
  /// Each line has a name and a path.
  std::string paths(const std::string& pattern);
  /// Notes a read of each such name, given pairs of a name and its value.
  void note_all(Time start, std::istream& pairs);
  /// Notes the event once `make` has filled it in; as uncertain, if that fails.
  void attempt(Event& event, const std::function<void()>& make);
  void note(Event event);

  actors::World& world_;
  const Scenario& scenario_;
  Journal& journal_;
  std::mt19937_64 random_;
  std::unique_ptr<actors::Client> client_;
};

}  // namespace pando::sim
