#include "index/active/ledger.hpp"

#include "index/store/back_off.hpp"
#include "index/store/codec.hpp"
#include "index/store/name.hpp"
#include "xquery/model/error.hpp"

namespace pando::active {
namespace {

constexpr const char* ledger_field = "ledger";
constexpr const char* wake_field = "wake";

/// False if a runner has just written the ledger, and may not have seen the new version.
bool wake_now(store::Checkout& checkout, const std::string& document) {
  const std::string name = Ledger::name_for(document);
  const store::Binding read{name, checkout.current(name)};
  Ledger ledger = Ledger::in(read.version);
  ledger.wake = wall_clock();
  try {
    ledger.replace(checkout, read);
    return true;
  } catch (const store::Conflict&) {
    return false;
  }
}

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
  checkout.commit({{read.name,
                    store::encode_record(""),
                    read.version.root ? read.version.number : store::VersionNumber{},
                    {{ledger_field, store::codec::encode(*this)},
                     {wake_field, std::to_string(wake.count())}}}});
}

void enlist(const std::function<std::shared_ptr<store::Checkout>()>& checkout,
            const std::string& document) {
  for (unsigned conflicts = 0; !wake_now(*checkout(), document);) {
    store::back_off(++conflicts);
  }
}

void enlist_once(store::Checkout& checkout, const std::string& document) {
  wake_now(checkout, document);
}

std::vector<FailingCall> failing_calls(store::Checkout& checkout) {
  std::vector<FailingCall> calls;
  checkout.list(std::string(store::ledger_prefix), [&calls](const store::Binding& binding) {
    for (Ledger::Entry& entry : Ledger::in(binding.version).entries) {
      if (entry.failures > 0) {
        calls.push_back({store::label_of(Ledger::document_of(binding.name)), std::move(entry)});
      }
    }
  });
  return calls;
}

}  // namespace pando::active
