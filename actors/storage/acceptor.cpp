#include "actors/storage/acceptor.hpp"

#include <algorithm>

#include "actors/messaging/wire.hpp"
#include "index/store/name.hpp"
#include "index/upkeep/collector.hpp"

namespace pando::actors {
namespace {

/// What the store does not know of a register.
struct Record {
  Ballot promised;
  Ballot accepted;
  std::vector<WriteId> writes;
  /// Only for a name that is no document's.
  std::optional<store::Version> version;
  bool hearsay = false;
};

/// The key names the record's format.
std::string record_key(std::string_view name) {
  return "ballots.1:" + std::string(name);
}

/// `View` is a snapshot or a transaction.
template <class View>
Record load_record(const View& view, std::string_view name) {
  const std::optional<std::string> bytes = view.state(record_key(name));
  return bytes ? wire::decode<Record>(*bytes) : Record();
}

template <class View>
Register load(const View& view, const std::string& name) {
  Record record = load_record(view, name);
  store::Version version =
      names_data(name) ? view.current(name) : record.version.value_or(store::Version());
  return {name, record.accepted, std::move(version), std::move(record.writes), {}, record.hearsay};
}

void save_record(store::Transaction& transaction, std::string_view name, const Record& record) {
  transaction.set_state(record_key(name), wire::encode(record).bytes);
}

void save(store::Transaction& transaction, const Ballot& ballot, const Register& value,
          const structure::DigestRef& digest) {
  const Ballot promised = std::max(ballot, load_record(transaction, value.name).promised);
  Record record{promised, ballot, value.writes, {}, value.hearsay};
  if (names_data(value.name)) {
    transaction.bind(value.name, value.version, digest);
    if (value.previous) {
      transaction.remember(value.name, *value.previous);
    }
  } else {
    record.version = value.version;
  }
  save_record(transaction, value.name, record);
}

template <class View>
bool is_news(const View& view, const Register& value) {
  const Register own = load(view, value.name);
  return std::pair(value.age(), !value.hearsay) > std::pair(own.age(), !own.hearsay);
}

void add_previous(const store::Snapshot& snapshot, Vote& vote) {
  for (Register& value : vote.registers) {
    const store::VersionNumber before{store::count_of(value.version.number) - 1};
    value.previous = snapshot.version(value.name, before);
  }
}

/// A page of the names after one that pass a test. It looks at a bounded number of them.
Vote page_of(const store::Snapshot& snapshot, const std::string& prefix, const std::string& after,
             Callback<bool(std::string_view)> is_wanted) {
  constexpr std::size_t most_seen = 16 * page_size;
  Vote vote;
  std::size_t seen = 0;
  const auto add = [&](const store::Binding& binding) {
    if (is_wanted(binding.name)) {
      Record record = load_record(snapshot, binding.name);
      vote.registers.push_back({binding.name,
                                record.accepted,
                                binding.version,
                                std::move(record.writes),
                                {},
                                record.hearsay});
    }
    if (vote.registers.size() == page_size || ++seen == most_seen) {
      vote.horizon = binding.name;
    }
    return !vote.horizon;
  };
  snapshot.scan(prefix, add, after);
  return vote;
}

/// The highest promise for any of these names, if that is above the ballot.
template <class Names, class Projection = std::identity>
std::optional<Ballot> outbid(const store::Snapshot& snapshot, const Ballot& ballot,
                             const Names& names, Projection name_of = {}) {
  Ballot highest = ballot;
  for (const auto& entry : names) {
    highest = std::max(highest, load_record(snapshot, std::invoke(name_of, entry)).promised);
  }
  return highest > ballot ? std::optional(highest) : std::nullopt;
}

}  // namespace

Vote Acceptor::read(std::vector<std::string> names) const {
  std::ranges::sort(names);
  const store::Snapshot snapshot = store_.snapshot();
  Vote vote;
  for (const std::string& name : names) {
    if (Register value = load(snapshot, name); value.version.number != store::VersionNumber{}) {
      vote.registers.push_back(std::move(value));
    }
  }
  return vote;
}

Vote Acceptor::scan(const std::string& prefix, const std::string& after) const {
  Vote vote = page_of(store_.snapshot(), prefix, after, [](std::string_view) { return true; });
  // A reader has no use for these, and they can be most of a register.
  for (Register& value : vote.registers) {
    value.writes = {};
  }
  return vote;
}

Vote Acceptor::transfer(std::span<const Arc> ranges, const std::string& after) const {
  const store::Snapshot snapshot = store_.snapshot();
  Vote vote = page_of(snapshot, "", after,
                      [ranges](std::string_view name) { return in_arcs(key_of(name), ranges); });
  add_previous(snapshot, vote);
  return vote;
}

Vote Acceptor::recall(const std::vector<std::string>& names, store::VersionNumber after) const {
  const store::Snapshot snapshot = store_.snapshot();
  Vote vote;
  for (const std::string& name : names) {
    const std::vector<store::Version> history = snapshot.history(name);
    // The last may be one that is never chosen.
    for (std::size_t i = 0; i + 1 < history.size() && !vote.horizon; ++i) {
      if (history[i].number > after) {
        vote.registers.push_back({name, {}, history[i]});
        vote.horizon = vote.registers.size() == page_size ? std::optional(name) : std::nullopt;
      }
    }
    after = {};
  }
  return vote;
}

Sifted Acceptor::sift(const Sift& request, std::uint64_t run) const {
  Sifted sifted{.mark = {run, changes_}};
  const ChangeMark since = request.since.value_or(sifted.mark);
  if (!request.question || since.run != run || changes_ - since.changes > changed_.size()) {
    return sifted;
  }
  const structure::Question& question = *request.question;
  std::copy_if(changed_.end() - static_cast<std::ptrdiff_t>(changes_ - since.changes),
               changed_.end(), std::back_inserter(sifted.changed),
               [&question](const std::string& name) {
                 return name > question.after && store::is_under(name, question.prefix);
               });
  try {
    sifted.page = structure::sift(store_.snapshot().records(), question);
  } catch (const store::Damaged&) {
    // The documents may be whole.
  }
  return sifted;
}

void Acceptor::note_changes(const std::vector<Register>& registers) {
  for (const Register& value : registers) {
    changed_.push_back(value.name);
    if (changed_.size() > remembered_changes) {
      changed_.pop_front();
    }
  }
  changes_ += registers.size();
}

Vote Acceptor::prepare(const Ballot& ballot, std::vector<std::string> names) {
  if (const auto higher = outbid(store_.snapshot(), ballot, names)) {
    return {.outbid = higher};
  }
  store_.transact([&](store::Transaction& transaction) {
    for (const std::string& name : names) {
      Record record = load_record(transaction, name);
      record.promised = ballot;
      save_record(transaction, name, record);
    }
  });
  Vote vote = read(std::move(names));
  add_previous(store_.snapshot(), vote);
  return vote;
}

Vote Acceptor::accept(const Ballot& ballot, const std::vector<Register>& registers,
                      Digests digests) {
  if (const auto higher = outbid(store_.snapshot(), ballot, registers, &Register::name)) {
    return {.outbid = higher};
  }
  store_.transact([&](store::Transaction& transaction) {
    for (std::size_t i = 0; i < registers.size(); ++i) {
      const Register& value = registers[i];
      transaction.require_blocks(value.name, value.version);
      // One ballot may bring two versions of a name, and the later may come first.
      if (std::pair(ballot, value.version.number) >= load(transaction, value.name).age()) {
        save(transaction, ballot, value, digests[i]);
      }
    }
  });
  note_changes(registers);
  return {};
}

std::vector<Register> Acceptor::news(std::vector<Register> registers) const {
  const store::Snapshot snapshot = store_.snapshot();
  std::erase_if(registers, [&](const Register& value) { return !is_news(snapshot, value); });
  return registers;
}

void Acceptor::learn(const std::vector<Register>& registers, Digests digests) {
  store_.transact([&](store::Transaction& transaction) {
    for (std::size_t i = 0; i < registers.size(); ++i) {
      if (is_news(transaction, registers[i])) {
        save(transaction, registers[i].accepted, registers[i], digests[i]);
      }
    }
  });
  note_changes(registers);
}

void Acceptor::remember(std::vector<store::Binding> versions) {
  {
    const store::Snapshot snapshot = store_.snapshot();
    std::erase_if(versions, [&snapshot](const store::Binding& it) {
      return it.version.number >= snapshot.current(it.name).number ||
             snapshot.version(it.name, it.version.number);
    });
  }
  if (!versions.empty()) {
    store_.transact([&versions](store::Transaction& transaction) {
      for (const store::Binding& binding : versions) {
        transaction.remember(binding.name, binding.version);
      }
    });
  }
}

void Acceptor::forget(Callback<bool(const store::Binding&)> is_unwanted) {
  const std::vector<std::string> names = store::forget_names(store_, is_unwanted);
  store_.transact([&names](store::Transaction& transaction) {
    for (const std::string& name : names) {
      transaction.set_state(record_key(name), std::nullopt);
    }
  });
}

}  // namespace pando::actors
