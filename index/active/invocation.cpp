#include "index/active/invocation.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "index/active/failure.hpp"
#include "index/active/grafting.hpp"
#include "index/active/opaque.hpp"
#include "index/active/services.hpp"
#include "xquery/formats/serializer.hpp"
#include "xquery/formats/xml_reader.hpp"
#include "xquery/model/error.hpp"

namespace pando::active {
namespace {

/// Of one call, with all those in its parameters and answers.
constexpr unsigned most_invocations = 64;

void bind(const Argument& argument, store::QueryRequest& request) {
  const QName& name = request.text.variables.emplace_back(argument.first);
  const Node value = root_of(argument.second);
  const Node::Siblings children = value.children();
  bool is_text = true;
  for (const Node child : children) {
    is_text = is_text && child.kind() != NodeKind::element;
  }
  const Item whole = value;
  is_text ? request.variables.emplace_back(name, value.value())
          : request.fragments.emplace_back(name, serialize({&whole, 1}));
}

class Invocation {
public:
  explicit Invocation(const Host& host)
      : host_(host), bounds_{.cancelled = host.settings.cancelled} {
    const auto deadline = std::chrono::steady_clock::now() + call_timeout;
    bounds_.deadline = std::min(deadline, host.settings.deadline.value_or(deadline));
  }

  TableRef answer(Node element, unsigned depth) {
    if (depth > deepest_call || ++count_ > most_invocations) {
      throw CallFailed(fmt::format("it leads to more than {} calls, or to calls more than {} deep",
                                   most_invocations, deepest_call));
    }
    const Call call = Call::of(element);
    std::vector<Argument> arguments;
    for (const Node parameter : call.parameters()) {
      arguments.emplace_back(attribute_of(parameter, "name"), settled(parameter, true, depth));
    }
    const Payload payload =
        call.url ? payload_of(host_.gateway.send(request_for(call, arguments), bounds_))
                 : ask(call, arguments);
    return settled(payload.parent, call.trusts_answers, depth);
  }

private:
  /// The children of a node, with the calls among them replaced by their answers, or made inert.
  TableRef settled(Node parent, bool runs_calls, unsigned depth) {
    return fragment_of(parent, [&](Node call, Node new_parent, TreeBuilder& out) {
      if (!runs_calls || attribute_of(call, inert_attribute) == "true") {
        open_copy(call, out, new_parent, inert_attribute, "true");
        out.copy_children(call);
        return out.close();
      }
      const TableRef inner = answer(call, depth + 1);
      for (const Node child : root_of(inner).children()) {
        graft(child, new_parent, out);
      }
    });
  }

  Payload ask(const Call& call, std::span<const Argument> arguments) const {
    const Service service = Service::load(*host_.checkout(), call.service);
    if (service.is_updating) {
      throw CallFailed("a document cannot call a service that updates");
    }
    store::QueryRequest request{
        .serialization = {{"method", "xml"}, {"encoding", "UTF-8"}, {"indent", "no"}},
        .runs_calls = false,
        .is_one_text = true,
        .service = call.service};
    for (const Argument& argument : arguments) {
      bind(argument, request);
    }
    request.text = service.text_for(request.text);
    request.timeout = std::max(
        Millis(1),
        std::chrono::ceil<Millis>(bounds_.deadline.value() - std::chrono::steady_clock::now()));
    std::string xml;
    const auto take = [&xml](std::string_view bytes) {
      if (xml.append(bytes).size() > most_answer_bytes) {
        throw CallFailed(fmt::format("the answer has more than {} MiB", most_answer_bytes >> 20));
      }
    };
    host_.ask(request, call.peer, {take, [](std::string_view) {}}, bounds_);
    const TableRef tree = XmlReader::parse_fragment(xml, "");
    return {tree, root_of(tree)};
  }

  const Host& host_;
  Settings bounds_;
  unsigned count_ = 0;
};

}  // namespace

TableRef invoke(const Host& host, Node call) {
  try {
    return Invocation(host).answer(call, 0);
  } catch (const Interrupted&) {
    check_interrupt(host.settings);
    throw CallFailed(fmt::format("there is no answer within {} seconds", call_timeout.count()));
  } catch (const Error& error) {
    throw CallFailed(fmt::format("{}: {}", error.code().local(), error.message()));
  } catch (const std::exception& failure) {
    throw CallFailed(failure.what());
  }
}

}  // namespace pando::active
