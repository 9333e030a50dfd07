#include "runtime/sim/user.hpp"

#include <algorithm>
#include <numeric>
#include <sstream>

#include "runtime/sim/subscriber.hpp"
#include "xquery/model/tree_builder.hpp"
#include "xquery/model/unicode.hpp"

namespace pando::sim {
namespace {

/// How many peers a client knows.
constexpr std::size_t known_peers = 5;
constexpr std::size_t documents_a_write = 8192;
constexpr Duration pause_after_failure{50};

std::string live_name(std::size_t number) {
  return fmt::format("/live/{}.xml", number);
}

/// `<d v="VALUE"><NAME/>filling</d>`. The name is the value if that can be one, so that each write
/// makes a new path.
store::EncodedDocument document(const std::string& value, std::size_t bytes) {
  std::string filling(bytes, ' ');
  std::minstd_rand random(static_cast<std::uint32_t>(std::hash<std::string>()(value)));
  std::ranges::generate(filling, [&random] { return static_cast<char>('a' + random() % 26); });
  TreeBuilder builder;
  builder.start_document();
  builder.start_element(QName("d"), {});
  builder.attribute(QName("v"), value, {});
  builder.start_element(QName(is_ncname(value) ? value : "still"), {});
  builder.close();
  builder.text(filling);
  builder.close();
  builder.end_document();
  return store::encode_document(builder.finish(), {.threads = 1});
}

Value value_of(store::Checkout& checkout, const store::Binding& binding) {
  if (!binding.version.root) {
    return std::nullopt;
  }
  const TableRef table = store::read_table(checkout, binding, nullptr);
  return std::string((*root_of(table).children().begin()).attribute("", "v").value());
}

std::string run(actors::Client& client, const std::string& query, bool* used_view = nullptr) {
  std::string result;
  const store::QueryOutput output{[&result](std::string_view bytes) { result += bytes; },
                                  [](std::string_view) {}};
  const store::Statistics cost =
      client.query({.text = {.main = {.text = query}}, .threads = 1}, {}, output, nullptr);
  if (used_view != nullptr) {
    *used_view = !cost.views_used.empty();
  }
  return result;
}

}  // namespace

void User::stock(actors::Client& client, const Workload& workload) {
  for (std::size_t next = 0; next < workload.documents;) {
    std::vector<store::Write> writes;
    for (; next < workload.documents && writes.size() < documents_a_write; ++next) {
      writes.push_back({fmt::format("/still/{}.xml", next),
                        document(std::to_string(next), workload.document_bytes)});
    }
    store::Statistics cost;
    client.write(std::move(writes), cost);
  }
}

Versions User::read_versions(actors::Client& client, const Workload& workload) {
  Versions versions;
  for (std::size_t number = 0; number < workload.names; ++number) {
    const std::string name = live_name(number);
    const std::shared_ptr<store::Checkout> checkout = client.checkout();
    std::vector<Value>& values = versions[name];
    for (const store::Version& version : checkout->history(name)) {
      if (count_of(version.number) != values.size() + 1) {
        throw store::Damaged(fmt::format("{} has lost version {}", name, values.size() + 1));
      }
      values.push_back(value_of(*checkout, {name, version}));
    }
  }
  return versions;
}

void User::work_until(Time end) {
  const auto longest_pause = static_cast<std::uint64_t>(2 * scenario_.workload.pause.count());
  while (world_.now() < end) {
    Operation operation{journal_.new_id(), pick_action(), world_.now()};
    try {
      const actors::TraceScope scope({operation.id});
      perform(operation);
    } catch (const store::Unreachable& failure) {
      operation.failure = failure.what();
    } catch (const std::exception& failure) {
      operation.failure = failure.what();
      journal_.violation(fmt::format("operation {} failed, though nothing was out of reach: {}",
                                     operation.id, failure.what()));
    }
    operation.end = world_.now();
    journal_.write([&](Outcome& outcome) { outcome.operations.push_back(operation); });
    world_.sleep(Duration(random_() % (longest_pause + 1)) +
                 (operation.failure.empty() ? Duration() : pause_after_failure));
  }
}

void User::connect() {
  std::vector<std::size_t> peers;
  while (peers.size() < std::min(known_peers, scenario_.peers)) {
    if (const std::size_t peer = random_() % scenario_.peers;
        std::ranges::count(peers, peer) == 0) {
      peers.push_back(peer);
    }
  }
  client_ = world_.connect(peers);
}

Action User::pick_action() {
  const auto& weights = scenario_.workload.weights;
  std::uint64_t pick = random_() % std::reduce(weights.begin(), weights.end());
  std::size_t action = 0;
  for (; pick >= weights.at(action); ++action) {
    pick -= weights.at(action);
  }
  return static_cast<Action>(action);
}

void User::perform(Operation& operation) {
  // Routes are to start from all over the ring.
  if (!client_ || operation.action == Action::lookup) {
    connect();
  }
  Event event{.name = live_name(random_() % scenario_.workload.names),
              .value = fmt::format("w{}", operation.id)};
  switch (operation.action) {
    case Action::put: return write(std::move(event));
    case Action::swap: {
      const Event seen = get(event.name);
      event.expected = seen.value ? seen.version : 0;
      return write(std::move(event));
    }
    case Action::update: return update(std::move(event));
    case Action::remove: event.value.reset(); return write(std::move(event));
    case Action::get: get(event.name); return;
    case Action::query: return query();
    case Action::search: return random_() % 2 == 0 ? search() : search_newest_path(event.name);
    case Action::view: return query_view(operation);
    case Action::lookup:
      operation.route_hops = client_->route_to(actors::Key{random_()}).hops;
      return;
    case Action::gc: client_->collect(std::nullopt); return;
  }
}

Event User::get(const std::string& name) {
  Event event{Event::Kind::read, name, world_.now()};
  const std::shared_ptr<store::Checkout> checkout = client_->checkout();
  const store::Version version = checkout->current(name);
  event.version = count_of(version.number);
  event.value = value_of(*checkout, {name, version});
  note(event);
  return event;
}

void User::write(Event event) {
  store::Write write{event.name};
  if (event.value) {
    write.document = document(*event.value, scenario_.workload.document_bytes);
  }
  if (event.expected) {
    write.expected = store::VersionNumber{*event.expected};
  }
  if (scenario_.workload.scatter && random_() % 2 == 0) {
    write.fields[store::field::place] = word_for(store::Placement::scatter);
  }
  attempt(event, [&] {
    try {
      store::Statistics cost;
      const store::WriteResult result = client_->write({write}, cost).front();
      event.kind = result.changed ? Event::Kind::written : Event::Kind::read;
      event.version = count_of(result.version);
    } catch (const store::Conflict&) {
      event.kind = Event::Kind::refused;
    }
  });
}

void User::update(Event event) {
  attempt(event, [&] {
    try {
      run(*client_,
          fmt::format("let $d := doc('{0}')/d return "
                      "(replace value of node $d/@v with '{1}', rename node $d/* as '{1}')",
                      event.name, event.value.value()));
      event.kind = Event::Kind::written;
    } catch (const Error& error) {
      if (error.code().local() != "FODC0002") {
        throw;
      }
      event.kind = Event::Kind::read;
      event.value.reset();
    }
  });
}

void User::query() {
  const Time start = world_.now();
  std::istringstream answer(run(*client_,
                                "count(collection('/still')/d), "
                                "collection('/live') ! (document-uri(.), string(d/@v))"));
  std::size_t still = 0;
  answer >> still;
  if (still != scenario_.workload.documents) {
    journal_.violation(fmt::format("a query counted {} of the {} documents that never change",
                                   still, scenario_.workload.documents));
  }
  note_all(start, answer);
}

void User::search() {
  const Time start = world_.now();
  std::stringstream pairs;
  if (random_() % 2 == 0) {
    // With two reads of the collection, each must find the same version of a document.
    const std::string_view again = random_() % 2 == 0 ? "" : "[. = collection('/live')/d/*/name()]";
    pairs << run(*client_, fmt::format("for $v in collection('/live')/d[*]/@v{} "
                                       "return (document-uri(root($v)), string($v))",
                                       again));
    return note_all(start, pairs);
  }
  std::istringstream lines(paths("/d/*"));
  for (std::string name, path; lines >> name >> path;) {
    pairs << name << ' ' << path.substr(path.rfind('/') + 1) << '\n';
  }
  note_all(start, pairs);
}

void User::query_view(Operation& operation) {
  std::istringstream pairs(
      run(*client_, query_of_view(random_() % view_names.size()), &operation.used_view));
  note_all(operation.start, pairs);
}

void User::search_newest_path(const std::string& name) {
  const Event seen = get(name);
  if (seen.value && paths("/d/" + *seen.value).empty() && get(name).version == seen.version) {
    journal_.violation(fmt::format("the path index lacks /d/{} of {}", *seen.value, name));
  }
}

std::string User::paths(const std::string& pattern) {
  std::string lines;
  client_->paths(pattern,
                 {[&lines](std::string_view bytes) { lines += bytes; }, [](std::string_view) {}});
  return lines;
}

void User::note_all(Time start, std::istream& pairs) {
  std::map<std::string, std::string> seen;
  for (std::string name, value; pairs >> name >> value;) {
    if (!seen.try_emplace(name, value).second) {
      journal_.violation(fmt::format("a query gave {} twice", name));
    }
  }
  for (std::size_t number = 0; number < scenario_.workload.names; ++number) {
    const auto found = seen.find(live_name(number));
    note({Event::Kind::read,
          live_name(number),
          start,
          {},
          found == seen.end() ? Value() : found->second});
  }
}

void User::attempt(Event& event, const std::function<void()>& make) {
  event.kind = Event::Kind::uncertain;
  event.start = world_.now();
  try {
    make();
  } catch (const std::exception&) {
    note(event);
    throw;
  }
  note(event);
}

void User::note(Event event) {
  event.end = world_.now();
  journal_.write([&event](Outcome& outcome) { outcome.events.push_back(std::move(event)); });
}

}  // namespace pando::sim
