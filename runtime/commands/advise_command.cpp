#include <fmt/format.h>

#include "actors/client.hpp"
#include "runtime/commands/peer_commands.hpp"
#include "runtime/location.hpp"
#include "runtime/terminal.hpp"

namespace pando::runtime {
namespace {

using active::AdviceOrder;
using active::Proposal;

std::string json_of(const Proposal::Bill& bill) {
  return fmt::format(R"({{"traffic": {}, "call_traffic": {}, "space": {}, "cost": {:.0f}}})",
                     bill.traffic, bill.call_traffic, bill.space, bill.cost);
}

std::string json_of(const Proposal& proposal, bool is_applied) {
  std::vector<std::string> copies;
  for (const Proposal::Copy& copy : proposal.copies) {
    copies.push_back(fmt::format(
        R"({{"document": {}, "bytes": {}, "calls": {}, "links": {}{}}})",
        json_string(copy.document), copy.bytes, json_strings(copy.calls), json_strings(copy.links),
        copy.content.empty() ? "" : R"(, "content": )" + json_string(copy.content)));
  }
  std::vector<std::string> rewritings;
  for (const Proposal::Rewriting& it : proposal.rewritings) {
    std::vector<std::string> arguments;
    for (const auto& [name, value] : it.arguments) {
      arguments.push_back(json_string(name) + ": " + json_string(value));
    }
    rewritings.push_back(fmt::format(
        R"({{"{}": {}, "arguments": {{{}}}, "documents": {}, "runs": {}, "traffic_before": {}, )"
        R"("traffic_after": {}}})",
        it.is_service ? "service" : "query", json_string(it.label), fmt::join(arguments, ", "),
        json_strings(it.documents), it.runs, it.traffic_before, it.traffic_after));
  }
  return fmt::format(
      R"({{"peer": {}, "runs": {}, "seconds": {:.1f}, "copies": [{}], "rewritings": [{}], )"
      R"("remarks": {}, "before": {}, "after": {}, "applied": {}}})"
      "\n",
      json_string(proposal.peer), proposal.runs, proposal.seconds, fmt::join(copies, ", "),
      fmt::join(rewritings, ", "), json_strings(proposal.remarks), json_of(proposal.before),
      json_of(proposal.after), is_applied);
}

std::string text_of(const Proposal::Copy& copy) {
  std::string text = fmt::format("copy     {} of {}\n", counted(copy.bytes, "byte"), copy.document);
  std::map<std::string_view, std::size_t> calls;
  for (const std::string& call : copy.calls) {
    ++calls[call];
  }
  for (const auto& [call, count] : calls) {
    text += fmt::format("           with {} of {}\n", counted(count, "call"), call);
  }
  if (!copy.links.empty()) {
    text += fmt::format("           with {}, such as that of {}\n",
                        counted(copy.links.size(), "external edge"), copy.links.front());
  }
  return text + (copy.content.empty() ? "" : copy.content + '\n');
}

std::string text_of(const Proposal::Rewriting& it) {
  std::vector<std::string> arguments;
  for (const auto& [name, value] : it.arguments) {
    arguments.push_back(name + '=' + json_string(value));
  }
  return fmt::format(
      "rewrite  the {} {}{}{} to read the copy of {}\n           {}: {} -> {} bytes\n",
      it.is_service ? "service" : "query", it.label, arguments.empty() ? "" : ", for ",
      fmt::join(arguments, " "), fmt::join(it.documents, ", "), counted(it.runs, "run"),
      it.traffic_before, it.traffic_after);
}

std::string text_of(const Proposal& proposal, bool is_applied) {
  if (proposal.runs == 0) {
    return fmt::format("{} has answered no query over a few documents yet, so there is no advice\n",
                       proposal.peer);
  }
  std::string text = fmt::format("{} has seen {} of queries in {:.0f} s\n", proposal.peer,
                                 counted(proposal.runs, "run"), proposal.seconds);
  for (const Proposal::Copy& copy : proposal.copies) {
    text += text_of(copy);
  }
  for (const Proposal::Rewriting& rewriting : proposal.rewritings) {
    text += text_of(rewriting);
  }
  for (const std::string& remark : proposal.remarks) {
    text += fmt::format("note     {}\n", remark);
  }
  for (const auto& [when, bill] :
       {std::pair("before", proposal.before), std::pair("after", proposal.after)}) {
    text +=
        fmt::format("{:9}cost {:.0f}: {} bytes of traffic for queries, {} for calls, {} of space\n",
                    when, bill.cost, bill.traffic, bill.call_traffic, bill.space);
  }
  return text + (proposal.copies.empty() ? "There is nothing to copy.\n"
                 : is_applied            ? "Applied.\n"
                                         : "Give --apply to have this done.\n");
}

ExitStatus advise(const Arguments& arguments) {
  if (arguments.has("--apply") && arguments.has("--clear")) {
    throw UsageError("give --apply or --clear, not both");
  }
  AdviceOrder order{.verb = arguments.has("--apply")   ? AdviceOrder::Verb::apply
                            : arguments.has("--clear") ? AdviceOrder::Verb::clear
                                                       : AdviceOrder::Verb::propose,
                    .with_content = arguments.has("--show")};
  order.space = arguments.size("--space").value_or(order.space);
  const bool is_folder = !peer_addresses(arguments);
  const Proposal proposal = is_folder ? Proposal() : connect(arguments)->advise(order);
  const bool is_applied = arguments.has("--apply") && proposal.runs > 0;
  if (arguments.has("--json")) {
    print(json_of(proposal, is_applied));
  } else if (is_folder) {
    print("A database in a folder has all its data at hand, so there is nothing to copy.\n");
  } else {
    print(arguments.has("--clear") ? proposal.peer + " keeps no copies now\n"
                                   : text_of(proposal, is_applied));
  }
  return ExitStatus::done;
}

}  // namespace

Command advise_command() {
  return {.name = "advise",
          .summary = "Say what a peer should copy for the queries that it has seen, and do it",
          .options = with_location({
              {"--apply", "", "Make the copies, in place of any earlier ones, and use them"},
              {"--clear", "", "Drop the copies"},
              {"--space", "SIZE", "The most that the copies may take (64M)"},
              {"--show", "", "Print the copies too"},
              {"--json", "", "Answer in JSON"},
          }),
          .example = "pando advise --apply --peer 127.0.0.1:7402",
          .run = advise};
}

}  // namespace pando::runtime
