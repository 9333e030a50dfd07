#include "index/active/ledger.hpp"

#include "index/store/codec.hpp"
#include "index/store/name.hpp"
#include "xquery/model/error.hpp"

namespace pando::active {
namespace {

constexpr const char* ledger_field = "ledger";
constexpr const char* wake_field = "wake";

}  // namespace

std::string Ledger::name_for(std::string_view document) {
  if (const std::size_t longest = store::name_limit - store::ledger_prefix.size();
      document.size() > longest) {
    raise("FODC0005", "the name of an active document has at most {} bytes", longest);
  }
  return std::string(store::ledger_prefix).append(document);
}

std::string_view Ledger::document_of(std::string_view name) {
  return name.substr(store::ledger_prefix.size());
}

Ledger Ledger::in(const store::Version& version) {
  if (!version.root) {
    return {};
  }
  const std::string& bytes = version.fields.at(ledger_field);
  store::codec::require_format(bytes, Ledger().format, "a ledger of calls");
  return store::codec::decode<Ledger>(bytes);
}

Millis Ledger::wake_in(const store::Version& version) {
  return version.root ? Millis(std::stoll(version.fields.at(wake_field))) : Millis::max();
}

void Ledger::replace(store::Checkout& checkout, const store::Binding& read) const {
  const store::Block nothing = store::pack_block({}, "");
  checkout.commit({{read.name,
                    store::EncodedDocument{nothing.hash, {nothing}},
                    read.version.root ? read.version.number : store::VersionNumber{},
                    {{ledger_field, store::codec::encode(*this)},
                     {wake_field, std::to_string(wake.count())}}}});
}

void enlist(const std::function<std::shared_ptr<store::Checkout>()>& checkout,
            const std::string& document) {
  const std::string name = Ledger::name_for(document);
  while (true) {
    const std::shared_ptr<store::Checkout> now = checkout();
    const store::Binding read{name, now->current(name)};
    Ledger ledger = Ledger::in(read.version);
    ledger.wake = wall_clock();
    try {
      return ledger.replace(*now, read);
    } catch (const store::Conflict&) {
      // A runner has just written it, and may not have seen the new version.
    }
  }
}

std::vector<FailingCall> failing_calls(store::Checkout& checkout) {
  std::vector<FailingCall> calls;
  checkout.list(std::string(store::ledger_prefix), [&calls](const store::Binding& binding) {
    for (Ledger::Entry& entry : Ledger::in(binding.version).entries) {
      if (entry.failures > 0) {
        calls.push_back({std::string(Ledger::document_of(binding.name)), std::move(entry)});
      }
    }
  });
  return calls;
}

}  // namespace pando::active
