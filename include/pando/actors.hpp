#pragma once

#include <chrono>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include <caf/allowed_unsafe_message_type.hpp>
#include <caf/error.hpp>
#include <caf/replies_to.hpp>
#include <caf/typed_actor.hpp>

/// Pando in your own caf::actor_system: link Pando::actors. These messages stay in one process, and
/// those between peers go by name, so none takes a type id.
namespace pando::embed {

/// Call it before the system is made, in place of loading the I/O module. It registers Pando's
/// messages, and turns heartbeats on unless you have: a peer drops whoever is silent for 3 s. With
/// a folder as for `--tls`, it also loads the OpenSSL module with those credentials.
void prepare(caf::actor_system_config& config, const std::string& credentials = {});

struct Pull {};
struct Cancel {};
struct Stop {};
struct Done {};

/// An item that has come into a view, or gone from it.
struct Event {
  std::string cursor;
  bool is_addition = false;
  std::vector<std::string> documents;
  /// As a query prints it; or the error that making it raises.
  std::string item;
  bool is_error = false;
};

struct Batch {
  /// The next bytes of a query's result, which has a line for each item.
  std::string text;
  /// For a subscription.
  std::vector<Event> events;
  /// Traces and warnings.
  std::vector<std::string> notes;
  /// Only this says that the result is whole. The stream has then ended.
  bool is_last = false;
};

/// Work goes on only a few megabytes ahead of the pulls, so a slow reader slows it.
using stream_actor = caf::typed_actor<
    // Returns once there is something, or fails. One at a time.
    caf::replies_to<Pull>::with<Batch>,
    // Stops the work, on every peer, and ends the stream.
    caf::replies_to<Cancel>::with<Done>>;

struct Stream {
  stream_actor actor;
};

struct Put {
  std::string name;
  std::string xml;
  /// The version that must be current; 0 if there must be no document.
  std::optional<std::uint64_t> if_version;
  bool is_active = false;
};

struct Remove {
  std::string name;
  std::optional<std::uint64_t> if_version;
};

struct Stored {
  std::uint64_t version = 0;
  bool is_changed = false;
};

struct Query {
  std::string text;
  /// Each is bound as an xs:untypedAtomic, and need not be declared.
  std::map<std::string, std::string> variables;
  /// Serialization parameters, such as {"method", "json"}.
  std::map<std::string, std::string> serialization;
  /// 0 for none.
  std::chrono::milliseconds timeout{0};
};

struct CreateView {
  std::string name;
  std::string query;
};

struct DropView {
  std::string name;
};

struct Subscribe {
  std::string view;
  /// That of the last event seen, or "start" for all that the view has. Without one, from now on.
  std::optional<std::string> cursor;
};

/// A network, through one peer. Requests run side by side, so wait for a reply before sending one
/// that depends on it.
using session_actor = caf::typed_actor<
    // These reply once the write is on disk at a majority of the document's holders.
    caf::replies_to<Put>::with<Stored>, caf::replies_to<Remove>::with<Stored>,
    // An error in the query comes as the failure of a Pull.
    caf::replies_to<Query>::with<Stream>,
    // The first replies once the view is filled.
    caf::replies_to<CreateView>::with<Done>, caf::replies_to<DropView>::with<Done>,
    // Replies once the subscription is in place.
    caf::replies_to<Subscribe>::with<Stream>,
    // Ends the session with its streams, and any peer that it has spawned. The system waits for
    // this.
    caf::replies_to<Stop>::with<Done>>;

struct Session {
  session_actor actor;
  /// For a peer that was spawned: where it listens, as `HOST:PORT`.
  std::string address;
};

/// As the options of `pando node`. Beyond loopback it needs credentials.
struct PeerOptions {
  std::string folder;
  std::string listen = "127.0.0.1:0";
  std::string join;
  std::string name;
  std::optional<std::uint32_t> replicas;
  /// As given to `prepare`.
  std::string credentials;
};

/// These block until the peer serves or answers, and throw a std::exception that names the cause.
Session spawn_peer(caf::actor_system& system, const PeerOptions& options);
Session connect(caf::actor_system& system, const std::string& peers,
                const std::string& credentials = {});

struct Failure {
  enum class Kind { query, conflict, unreachable, other };

  Kind kind = Kind::other;
  /// For a query or a document: the W3C's code.
  std::string code;
  std::string message;
};

/// What the error of a request means.
Failure failure_of(const caf::error& error);

}  // namespace pando::embed

CAF_ALLOW_UNSAFE_MESSAGE_TYPE(pando::embed::Batch)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(pando::embed::Cancel)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(pando::embed::CreateView)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(pando::embed::Done)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(pando::embed::DropView)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(pando::embed::Pull)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(pando::embed::Put)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(pando::embed::Query)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(pando::embed::Remove)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(pando::embed::Stop)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(pando::embed::Stored)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(pando::embed::Stream)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(pando::embed::Subscribe)
