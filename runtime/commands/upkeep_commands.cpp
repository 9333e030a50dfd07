#include <algorithm>

#include "actors/node.hpp"
#include "runtime/commands/data_commands.hpp"
#include "runtime/location.hpp"
#include "runtime/terminal.hpp"

namespace pando::runtime {
namespace {

ExitStatus gc(const Arguments& arguments) {
  std::optional<std::uint64_t> keep = arguments.number("--keep", 0, UINT64_MAX);
  keep = keep == 0U ? 1 : keep;
  // Only the network knows which of a peer's blocks other peers' names need.
  if (!peer_addresses(arguments) && actors::is_peer_folder(database_folder(arguments))) {
    throw UsageError(fmt::format("{} is the folder of a peer: start it, and give gc --peer",
                                 database_folder(arguments)));
  }
  const store::Freed freed = open_database(arguments, store::Store::Mode::existing)->collect(keep);
  print(arguments.has("--json")
            ? fmt::format("{{\"versions\": {}, \"blocks\": {}, \"bytes\": {}}}\n", freed.versions,
                          freed.blocks, freed.bytes)
            : fmt::format("dropped {}, and freed {} of {}\n", counted(freed.versions, "version"),
                          counted(freed.blocks, "block"), counted(freed.bytes, "byte")));
  return ExitStatus::done;
}

std::string json_object(const store::Audit& audit) {
  return fmt::format(
      R"({{"blocks": {}, "damaged_blocks": {}, "fetched_blocks": {}, )"
      R"("rebuilt_tables": {}, "rebuilt_indexes": {}, "faults": {}, "absences": {}}})",
      audit.blocks, audit.damaged_blocks, audit.fetched_blocks, audit.rebuilt_tables,
      audit.rebuilt_indexes, json_strings(audit.faults), json_strings(audit.absences));
}

std::string summary(const store::Audit& audit) {
  std::string line = "checked " + counted(audit.blocks, "block");
  if (audit.damaged_blocks > 0) {
    line += fmt::format("; {} did not match", audit.damaged_blocks);
  }
  if (audit.fetched_blocks > 0) {
    line += fmt::format("; fetched {} from other peers", audit.fetched_blocks);
  }
  if (audit.rebuilt_tables > 0) {
    line += "; rebuilt " + counted(audit.rebuilt_tables, "table");
  }
  if (audit.rebuilt_indexes > 0) {
    line += "; rebuilt the index of " + counted(audit.rebuilt_indexes, "folder");
  }
  return audit.faults.empty() && audit.absences.empty() ? line + "; all documents are whole" : line;
}

ExitStatus verify(const Arguments& arguments) {
  const store::Audit audit = open_database(arguments, store::Store::Mode::existing)->verify();
  for (const std::string& line : audit.faults) {
    warn("pando: " + line);
  }
  for (const std::string& line : audit.absences) {
    warn("pando: not all was checked: " + line);
  }
  try {
    print((arguments.has("--json") ? json_object(audit) : summary(audit)) + '\n');
  } catch (const OutputClosed&) {
    // The status must still tell of the damage.
  }
  return !audit.faults.empty()     ? ExitStatus::failed
         : !audit.absences.empty() ? ExitStatus::unreachable
                                   : ExitStatus::done;
}

}  // namespace

Command gc_command() {
  return {.name = "gc",
          .summary = "Free the blocks that no version needs",
          .options = with_location(
              {{"--keep", "N", "First drop all but the last N versions of each document"},
               {"--json", "", "Answer in JSON"}}),
          .example = "pando gc --keep 5 --db library",
          .run = gc};
}

Command verify_command() {
  return {.name = "verify",
          .summary = "Check every block and table, and mend what can be mended",
          .options = with_location({{"--json", "", "Answer in JSON"}}),
          .example = "pando verify --db library",
          .run = verify};
}

}  // namespace pando::runtime
