#include "runtime/http/streaming.hpp"

#include <fmt/format.h>

#include "index/store/codec.hpp"
#include "index/store/failure.hpp"
#include "index/views/cursor_note.hpp"
#include "index/views/order.hpp"
#include "runtime/json_forms.hpp"
#include "xquery/model/unicode.hpp"

namespace pando::runtime::http {
namespace {

using Clock = std::chrono::steady_clock;
using Piece = actors::Answer::Piece;

/// A result up to this size is sent whole, so that its failure has a status.
constexpr std::size_t held_bytes = 256 << 10;
constexpr std::chrono::seconds keep_alive_period{15};
constexpr const char* json_lines = "application/x-ndjson";

class Stream {
public:
  Stream(Shared& shared, const actors::Outlet& outlet, std::string keep_alive = {})
      : answer(shared.client.read(outlet, [this] { poll(); })),
        shared_(shared),
        keep_alive_(std::move(keep_alive)) {
    if (++shared_.streams > Shared::most_streams) {
      --shared_.streams;
      throw Refusal(
          503, fmt::format("this peer streams at most {} answers at a time", Shared::most_streams));
    }
  }
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;
  ~Stream() { --shared_.streams; }

  /// Has `body` called once the headers are out. The response is whole only if that returns.
  static void start(const Exchange& exchange, const std::shared_ptr<Stream>& stream,
                    const std::string& media_type, const std::function<void(Stream&)>& body) {
    if (exchange.request.version != "HTTP/1.1") {
      throw Refusal(505, "a streamed answer needs HTTP/1.1, whose chunks show whether it is whole");
    }
    exchange.response.status = 200;
    exchange.response.set_chunked_content_provider(
        media_type, [stream, body](std::size_t, httplib::DataSink& sink) {
          try {
            stream->sink_ = &sink;
            body(*stream);
            sink.done();
            return true;
          } catch (const std::exception&) {
            return false;
          }
        });
  }

  void write(std::string_view bytes) {
    last_write_ = Clock::now();
    if (shared_.is_stopping || (!bytes.empty() && !sink_->write(bytes.data(), bytes.size()))) {
      throw Interrupted("the reader has gone");
    }
  }

  actors::Answer answer;

private:
  void poll() {
    if (shared_.is_stopping || (sink_ != nullptr && !sink_->is_writable())) {
      throw store::Unreachable("the peer is stopping");
    }
    if (sink_ != nullptr && Clock::now() > last_write_ + keep_alive_period) {
      write(keep_alive_);
    }
  }

  Shared& shared_;
  std::string keep_alive_;
  httplib::DataSink* sink_ = nullptr;
  Clock::time_point last_write_ = Clock::now();
};

/// Takes off what may be the start of a character.
std::string split_tail(std::string& text) {
  std::size_t at = text.size();
  while (at > 0 && text.size() - at < 3 && is_continuation(text[at - 1])) {
    --at;
  }
  at = at > 0 && (text[at - 1] & 0xC0) == 0xC0 ? at - 1 : text.size();
  std::string tail = text.substr(at);
  text.resize(at);
  return tail;
}

void write_json_lines(Stream& stream) {
  std::string tail;
  const auto write = [&stream](std::string_view key, std::string_view text) {
    stream.write(text.empty() ? "" : fmt::format("{{\"{}\": {}}}\n", key, json_string(text)));
  };
  try {
    while (std::optional<Piece> piece = stream.answer.next()) {
      if (!piece->is_note) {
        piece->bytes.insert(0, tail);
        tail = split_tail(piece->bytes);
      }
      write(piece->is_note ? "note" : "data", piece->bytes);
    }
    write("data", tail);
    stream.write(fmt::format("{{\"end\": {}}}\n", json_of(stream.answer.statistics())));
  } catch (const std::exception&) {
    stream.write(current_failure().second + '\n');
  }
}

}  // namespace

void send_result(const Exchange& exchange, const actors::Outlet& outlet,
                 const std::string& media_type) {
  const auto stream = std::make_shared<Stream>(exchange.shared, outlet);
  if (exchange.request.get_header_value("Accept").find(json_lines) != std::string::npos) {
    return Stream::start(exchange, stream, json_lines, write_json_lines);
  }
  std::string held;
  while (held.size() < held_bytes) {
    const std::optional<Piece> piece = stream->answer.next();
    if (!piece) {
      exchange.response.status = 200;
      return exchange.response.set_content(held, media_type);
    }
    held += piece->is_note ? "" : piece->bytes;
  }
  Stream::start(exchange, stream, media_type, [held](Stream& open) {
    open.write(held);
    while (const std::optional<Piece> piece = open.answer.next()) {
      open.write(piece->is_note ? "" : piece->bytes);
    }
  });
}

void send_events(const Exchange& exchange, const actors::Outlet& outlet) {
  const auto stream = std::make_shared<Stream>(exchange.shared, outlet, ":\n\n");
  // A watcher's first word is its cursor, or else the failure that becomes the status.
  const std::string note = stream->answer.next().value().bytes;
  Stream::start(
      exchange, stream, "text/event-stream", [cursor = views::cursor_in(note)](Stream& open) {
        open.write(fmt::format("id: {0}\nevent: ready\ndata: {{\"cursor\": \"{0}\"}}\n\n", cursor));
        try {
          while (const std::optional<Piece> piece = open.answer.next()) {
            if (!piece->is_note) {
              const auto event = store::codec::decode<views::Event>(piece->bytes);
              open.write(fmt::format("id: {}\ndata: {}\n\n", event.cursor, json_of(event)));
            }
          }
        } catch (const std::exception&) {
          open.write(fmt::format("event: failure\ndata: {}\n\n", current_failure().second));
        }
      });
}

}  // namespace pando::runtime::http
