#include "index/active/answers.hpp"

#include <algorithm>
#include <sstream>
#include <unordered_map>

#include <fmt/format.h>

#include "index/active/grafting.hpp"
#include "xquery/model/fingerprint.hpp"
#include "xquery/model/limits.hpp"

namespace pando::active {
namespace {

/// With more answers than this within their lifetime, the oldest go early.
constexpr std::size_t most_kept_answers = 1000;

/// A node other than text; or some text, which may be a part of a node, since text runs together.
struct Piece {
  static Piece of(Node node) {
    return node.kind() == NodeKind::text ? Piece{{}, node.value()} : Piece{node};
  }

  std::size_t units() const { return node ? 1 : text.size(); }

  Node node;
  std::string_view text;
};

using Pieces = std::vector<Piece>;

/// What `results` says of one answer.
struct Mark {
  static Mark of(const Pieces& pieces, Millis time) {
    Mark mark{time.count()};
    for (const Piece& piece : pieces) {
      mark.units += piece.units();
      mark.hash =
          piece.node ? fingerprint_of(piece.node, mark.hash) : fingerprint(piece.text, mark.hash);
    }
    return mark;
  }

  bool has_content_of(const Mark& other) const {
    return units == other.units && hash == other.hash;
  }

  std::int64_t time = 0;
  std::size_t units = 0;
  std::uint64_t hash = 0;
};

struct Answer {
  Mark mark;
  Pieces pieces;
};

std::vector<Mark> marks_of(Node call) {
  std::istringstream text{std::string(attribute_of(call, results_attribute))};
  std::vector<Mark> marks;
  char colon = 0;
  for (Mark mark;
       text >> std::dec >> mark.time >> colon >> mark.units >> colon >> std::hex >> mark.hash;) {
    marks.push_back(mark);
  }
  return marks;
}

/// Takes an answer off the end of some siblings, if it is there as it was written.
std::optional<Pieces> take_back(Pieces& siblings, const Mark& mark) {
  auto first = siblings.end();
  std::size_t units = 0;
  while (units < mark.units && first != siblings.begin()) {
    units += (--first)->units();
  }
  Pieces taken(first, siblings.end());
  const std::size_t surplus = units - std::min(units, mark.units);
  if (surplus > 0) {
    taken.front().text.remove_prefix(surplus);
  }
  if (!Mark::of(taken, {}).has_content_of(mark)) {
    return std::nullopt;
  }
  if (surplus > 0) {
    first->text = first->text.substr(0, surplus);
    ++first;
  }
  siblings.erase(first, siblings.end());
  return taken;
}

/// Puts a new answer after some siblings, and gives the new value of `results`.
std::string renew(Pieces& siblings, const Call& call, Node fragment, Millis now) {
  Answer fresh;
  for (const Node child : fragment.children()) {
    fresh.pieces.push_back(Piece::of(child));
  }
  fresh.mark = Mark::of(fresh.pieces, now);
  if (call.accumulates) {
    siblings.insert(siblings.end(), fresh.pieces.begin(), fresh.pieces.end());
    return "kept";
  }
  std::vector<Answer> answers;  // the newest first
  const std::vector<Mark> marks = marks_of(call.element);
  for (auto mark = marks.rbegin(); mark != marks.rend(); ++mark) {
    std::optional<Pieces> pieces = take_back(siblings, *mark);
    if (!pieces) {
      break;
    }
    answers.push_back({*mark, std::move(*pieces)});
  }
  if (answers.empty() || !answers.front().mark.has_content_of(fresh.mark)) {
    answers.insert(answers.begin(), std::move(fresh));
  }
  const auto has_expired = [&](const Answer& it) {
    return !call.lifetime || Millis(it.mark.time) <= now - *call.lifetime;
  };
  answers.erase(std::find_if(answers.begin() + 1, answers.end(), has_expired), answers.end());
  answers.resize(std::min(answers.size(), most_kept_answers));
  std::vector<std::string> words;
  for (auto answer = answers.rbegin(); answer != answers.rend(); ++answer) {
    siblings.insert(siblings.end(), answer->pieces.begin(), answer->pieces.end());
    words.push_back(
        fmt::format("{}:{}:{:x}", answer->mark.time, answer->mark.units, answer->mark.hash));
  }
  return fmt::to_string(fmt::join(words, " "));
}

class Splicer {
public:
  Splicer(const NodeTable& document, const std::map<CallKey, TableRef>& answers, Millis now)
      : document_(document), now_(now) {
    for (const auto& [key, element] : keyed_calls(document)) {
      if (const auto answer = answers.find(key); answer != answers.end()) {
        answers_[element.row] = root_of(answer->second);
      }
    }
  }

  TableRef run() && {
    out_.start_document();
    copy_children({&document_, Row{}});
    out_.close();
    return out_.finish(document_.origin());
  }

private:
  void copy_children(Node parent) {
    check_stack();
    Pieces pieces;
    for (const Node child : parent.children()) {
      const auto answer = answers_.find(child.row);
      if (answer == answers_.end()) {
        pieces.push_back(Piece::of(child));
        continue;
      }
      const std::string results = renew(pieces, Call::of(child), answer->second, now_);
      send(std::exchange(pieces, {}), parent);
      open_copy(child, out_, {}, results_attribute, results);
      out_.copy_children(child);
      out_.close();
    }
    send(pieces, parent);
  }

  void send(const Pieces& pieces, Node parent) {
    for (const auto& [node, text] : pieces) {
      if (!node) {
        out_.text(text);
      } else if (node.table != &document_) {
        graft(node, parent, out_);
      } else if (const auto next = answers_.upper_bound(node.row);
                 next == answers_.end() || next->first >= document_.end(node.row)) {
        out_.copy_siblings(node, document_.end(node.row));
      } else {
        open_copy(node, out_);
        copy_children(node);
        out_.close();
      }
    }
  }

  const NodeTable& document_;
  Millis now_;
  std::map<Row, Node> answers_;
  TreeBuilder out_;
};

}  // namespace

std::vector<KeyedCall> keyed_calls(const NodeTable& document) {
  std::vector<KeyedCall> calls;
  std::unordered_map<std::uint64_t, std::uint64_t> equals_before;
  for (const Node element : calls_in({&document, Row{}})) {
    const std::uint64_t hash = fingerprint_of(element, 0);
    calls.push_back({CallKey{hash + equals_before[hash]++}, element});
  }
  return calls;
}

bool is_answered(Node call) {
  return !attribute_of(call, results_attribute).empty();
}

TableRef with_answers(const NodeTable& document, const std::map<CallKey, TableRef>& answers,
                      Millis now) {
  return Splicer(document, answers, now).run();
}

}  // namespace pando::active
