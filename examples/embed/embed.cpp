// A program with an actor system of its own. It spawns a Pando peer in it, and connects to that
// peer as it would to any other. One of its own actors follows a view.

#include <filesystem>
#include <iostream>

#include <caf/all.hpp>
#include <pando/actors.hpp>
#include <unistd.h>

struct Report {};

template <class Inspector>
typename Inspector::result_type inspect(Inspector& inspector, Report& /*report*/) {
  return inspector(caf::meta::type_name("Report"));
}

// The first block of type ids is this program's: Pando takes none.
CAF_BEGIN_TYPE_ID_BLOCK(park, first_custom_type_id)
CAF_ADD_TYPE_ID(park, (Report))
CAF_END_TYPE_ID_BLOCK(park)

namespace {

namespace embed = pando::embed;

struct Failed : std::runtime_error {
  explicit Failed(const embed::Failure& failure)
      : std::runtime_error(failure.message), kind(failure.kind) {}

  embed::Failure::Kind kind;
};

void expect(bool holds, const std::string& what) {
  if (!holds) {
    throw std::runtime_error("not so: " + what);
  }
  std::cout << what << '\n';
}

template <class Reply, class Actor, class Request>
Reply ask(const caf::scoped_actor& self, const Actor& to, Request request) {
  Reply reply;
  std::optional<embed::Failure> failure;
  self->request(to, std::chrono::minutes(1), std::move(request))
      .receive([&](Reply& given) { reply = std::move(given); },
               [&](const caf::error& error) { failure = embed::failure_of(error); });
  if (failure) {
    throw Failed(*failure);
  }
  return reply;
}

std::string whole_result(const caf::scoped_actor& self, const embed::Session& session,
                         embed::Query query) {
  const auto stream = ask<embed::Stream>(self, session.actor, std::move(query));
  std::string text;
  for (embed::Batch batch; !batch.is_last; text += batch.text) {
    batch = ask<embed::Batch>(self, stream.actor, embed::Pull{});
  }
  return text;
}

/// Asked for a report, it waits for the next tree of a subscription.
void await_tree(caf::event_based_actor* self, const embed::Stream& trees,
                caf::response_promise report) {
  self->request(trees.actor, caf::infinite, embed::Pull{})
      .then(
          [=](const embed::Batch& batch) mutable {
            batch.events.empty() ? await_tree(self, trees, report)
                                 : void(report.deliver(batch.events.front().item));
          },
          [=](const caf::error& error) mutable { report.deliver(error); });
}

caf::behavior ranger(caf::event_based_actor* self, const embed::Stream& trees) {
  return {[=](Report) { await_tree(self, trees, self->make_response_promise()); }};
}

void put_and_query(const caf::scoped_actor& self, const embed::Session& here,
                   const embed::Session& remote) {
  const embed::Put hyperion{"/hyperion.xml",
                            "<tree><name>Hyperion</name><height>116</height></tree>", 0};
  expect(ask<embed::Stored>(self, here.actor, hyperion).version == 1, "a put gives version 1");
  const embed::Query taller{"collection()/tree[height > number($least)]/name/string()",
                            {{"least", "90"}}};
  expect(whole_result(self, remote, taller) == "Hyperion\n",
         "a query over the connection finds it");
  try {
    ask<embed::Stored>(self, remote.actor, hyperion);
    expect(false, "a second first version is refused");
  } catch (const Failed& failed) {
    expect(failed.kind == embed::Failure::Kind::conflict, "a second first version is a conflict");
  }
  try {
    whole_result(self, here, {"1 to 100000, error()"});
    expect(false, "a result that breaks off fails");
  } catch (const Failed& failed) {
    expect(failed.kind == embed::Failure::Kind::query, "a result that breaks off fails");
  }
}

void stream_and_cancel(const caf::scoped_actor& self, const embed::Session& session) {
  const auto endless = ask<embed::Stream>(self, session.actor, embed::Query{"1 to 1000000000000"});
  const auto first = ask<embed::Batch>(self, endless.actor, embed::Pull{});
  expect(first.text.starts_with("1\n2\n") && !first.is_last, "a long result waits for its reader");
  ask<embed::Done>(self, endless.actor, embed::Cancel{});
  expect(whole_result(self, session, {"1 + 1"}) == "2\n",
         "it is cancelled, and the session goes on");
}

void subscribe(const caf::scoped_actor& self, const embed::Session& here,
               const embed::Session& remote) {
  ask<embed::Done>(self, here.actor, embed::CreateView{"names", "collection()/tree/name"});
  const auto trees = ask<embed::Stream>(self, remote.actor, embed::Subscribe{"names"});
  const caf::actor own = self->system().spawn(ranger, trees);
  ask<embed::Stored>(self, here.actor,
                     embed::Put{"/menara.xml", "<tree><name>Menara</name></tree>"});
  expect(ask<std::string>(self, own, Report{}) == "<name>Menara</name>",
         "an actor of this program hears of a new tree");
  ask<embed::Done>(self, trees.actor, embed::Cancel{});
}

/// The system waits for a session, so it is stopped however the work ends.
struct Stopping {
  ~Stopping() {
    self->request(session.actor, caf::infinite, embed::Stop{})
        .receive([](embed::Done) {}, [](const caf::error&) {});
  }

  const caf::scoped_actor& self;
  embed::Session session;
};

void run(const std::filesystem::path& folder) {
  caf::actor_system_config config;
  config.add_message_types<caf::id_block::park>();
  embed::prepare(config);
  caf::actor_system system(config);
  const caf::scoped_actor self(system);
  const Stopping peer{self, embed::spawn_peer(system, {.folder = folder})};
  const Stopping connection{self, embed::connect(system, peer.session.address)};
  put_and_query(self, peer.session, connection.session);
  stream_and_cancel(self, connection.session);
  subscribe(self, peer.session, connection.session);
}

}  // namespace

int main() {
  const std::filesystem::path folder =
      std::filesystem::temp_directory_path() / ("pando-embed-" + std::to_string(getpid()));
  int status = 0;
  try {
    run(folder);
  } catch (const std::exception& failure) {
    std::cerr << failure.what() << '\n';
    status = 1;
  }
  std::filesystem::remove_all(folder);
  return status;
}
