#include "runtime/sim/subscriber.hpp"

#include <iterator>
#include <set>
#include <sstream>

#include "index/store/codec.hpp"
#include "index/views/order.hpp"
#include "xquery/formats/xml_reader.hpp"

namespace pando::sim {
namespace {

using Verb = views::Order::Verb;

constexpr std::array<std::string_view, 2> clauses{
    "for $v in collection('/live')/d/@v",
    "for $v in collection('/live')/d/@v, $w in collection('/live')/*/@v where $v = $w"};
constexpr std::size_t events_a_watch = 7;

struct EnoughSeen : std::exception {};

void ignore(std::string_view /*line*/) {}

std::vector<views::Event> events_up_to(const std::string& sentinel, actors::Client& client,
                                       const std::string& view) {
  std::vector<views::Event> events;
  const auto take = [&](std::string_view bytes) {
    events.push_back(store::codec::decode<views::Event>(bytes));
    if (events.back().item == sentinel || events.size() % events_a_watch == 0) {
      throw EnoughSeen();
    }
  };
  while (events.empty() || events.back().item != sentinel) {
    try {
      client.view({.verb = Verb::watch,
                   .name = view,
                   .cursor = events.empty() ? "start" : events.back().cursor},
                  {take, ignore});
    } catch (const EnoughSeen&) {
      // The next watch goes on from the cursor.
    }
  }
  return events;
}

}  // namespace

std::string query_of_view(std::size_t view) {
  return fmt::format("{} return (substring-before(pando:id($v), '#'), string($v))",
                     clauses.at(view));
}

void create_view(actors::Client& client, std::size_t view) {
  try {
    client.view({Verb::create,
                 std::string(view_names.at(view)),
                 {fmt::format("{} return string($v)", clauses.at(view))}},
                {ignore, ignore});
  } catch (const store::Conflict&) {
    // An earlier attempt has made it.
  }
}

std::vector<std::string> check_events(actors::Client& client, std::size_t view) {
  const std::string name(view_names.at(view));
  std::string contents;
  client.view({Verb::read, name},
              {[&contents](std::string_view lines) { contents += lines; }, ignore});
  // The event of this document is the last.
  const std::string sentinel = "end-of-" + name;
  const TableRef last = XmlReader().read_bytes(fmt::format("<d v='{}'/>", sentinel));
  store::Statistics cost;
  client.write({{"/live/" + sentinel, store::encode_document(last, {.threads = 1})}}, cost);

  std::vector<std::string> faults;
  std::set<std::string> added;
  std::set<std::string> left;
  for (const views::Event& event : events_up_to(sentinel, client, name)) {
    const bool is_sound = event.is_addition
                              ? added.insert(event.item).second && left.insert(event.item).second
                              : left.erase(event.item) == 1;
    if (!is_sound) {
      faults.push_back(fmt::format("the view {} {} {} once too often", name,
                                   event.is_addition ? "added" : "retracted", event.item));
    }
  }
  std::istringstream lines(contents);
  std::set<std::string> values{std::istream_iterator<std::string>(lines), {}};
  values.insert(sentinel);
  if (left != values) {
    faults.push_back(fmt::format("the events of the view {} do not add up to it", name));
  }
  return faults;
}

}  // namespace pando::sim
