// The e-mail application of the XML Store (Thorn, Baumann and Fennestad, chapter 17). Each address
// names one document of folders. To deliver a mail is to load that, append, and swap the name.

#include <functional>
#include <iostream>
#include <span>
#include <sstream>

#include <pando/store.hpp>

namespace {

using namespace pando::value;

constexpr std::string_view usage = R"(usage: mailbox (--db DIR | --peer HOST:PORT) COMMAND
  send FROM TO[,TO...] SUBJECT MESSAGE
  reply ADDRESS NUMBER MESSAGE
  list ADDRESS (inbox | sent)
  read ADDRESS NUMBER
  delete ADDRESS NUMBER
)";

class PostOffice {
public:
  explicit PostOffice(Store store) : store_(std::move(store)) {}

  void send(const std::string& from, const std::string& to, const std::string& subject,
            const std::string& message) const {
    name_of(from);
    ChildList recipients;
    std::istringstream addresses(to);
    for (std::string address; std::getline(addresses, address, ',');) {
      name_of(address);  // a faulty one is refused before anyone has the mail
      recipients = recipients.append(Node::element("address", address));
    }
    const Node mail = Node::element(
        "email", {Node::element("from", from), Node::element("to", recipients),
                  Node::element("subject", subject), Node::element("message", message)});
    for (const Node& recipient : select(mail, "to/address")) {
      change(recipient.value(),
             [&](const Node& old) { return append(old, "folders/inbox", mail); });
    }
    change(from, [&](const Node& old) { return append(old, "folders/sent", mail); });
  }

  /// Only the blocks on the way to these mails are loaded.
  std::vector<Node> mails(const std::string& address, const std::string& path) const {
    const std::optional<Ref> folders = store_.lookup(name_of(address));
    return folders ? select(store_.load(*folders), path) : std::vector<Node>();
  }

  /// Starts over if someone else changes the folders meanwhile, so no mail is lost.
  void change(const std::string& address, const std::function<Node(const Node&)>& edit) const {
    const std::string name = name_of(address);
    while (true) {
      try {
        if (const std::optional<Ref> seen = store_.lookup(name)) {
          store_.update(name, edit(store_.load(*seen)), *seen);
        } else {
          store_.bind(name, edit(Node::parse("<folders><inbox/><sent/></folders>")));
        }
        return;
      } catch (const Conflict&) {
        continue;
      }
    }
  }

private:
  static std::string name_of(const std::string& address) {
    if (address.empty() || address.find('/') != std::string::npos) {
      throw std::invalid_argument("'" + address + "' is not an address");
    }
    return "/mail/" + address + ".xml";
  }

  Store store_;
};

std::string field(const Node& mail, std::string_view name) {
  return select(mail, name).at(0).value();
}

/// Says whether the words were a command.
bool run(const PostOffice& office, std::span<const std::string> words) {
  const auto is = [words](std::string_view command, std::size_t operands) {
    return words.size() == operands + 1 && words[0] == command;
  };
  const auto path = [words] {
    if (words[2].empty() || words[2].find_first_not_of("0123456789") != std::string::npos) {
      throw std::invalid_argument("'" + words[2] + "' is not the number of a mail");
    }
    return "folders/inbox/email[" + words[2] + "]";
  };
  const auto chosen = [&] {
    const std::vector<Node> found = office.mails(words[1], path());
    return found.empty() ? throw std::runtime_error("there is no such mail") : found.front();
  };
  if (is("send", 4)) {
    office.send(words[1], words[2], words[3], words[4]);
  } else if (is("reply", 3)) {
    const Node mail = chosen();
    office.send(words[1], field(mail, "from"), "Re: " + field(mail, "subject"), words[3]);
  } else if (is("list", 2) && (words[2] == "inbox" || words[2] == "sent")) {
    std::size_t number = 0;
    for (const Node& mail : office.mails(words[1], "folders/" + words[2] + "/email")) {
      std::cout << ++number << '\t' << field(mail, "from") << '\t' << field(mail, "subject")
                << '\n';
    }
  } else if (is("read", 2)) {
    std::cout << field(chosen(), "message") << '\n';
  } else if (is("delete", 2)) {
    chosen();
    office.change(words[1], [&](const Node& old) { return remove(old, path()); });
  } else {
    return false;
  }
  return true;
}

}  // namespace

int main(int count, char** arguments) try {
  const std::vector<std::string> words(arguments + 1, arguments + count);
  if (words.size() > 2 && (words[0] == "--db" || words[0] == "--peer")) {
    const PostOffice office(words[0] == "--db" ? Store::open(words[1]) : Store::connect(words[1]));
    if (run(office, std::span(words).subspan(2))) {
      return 0;
    }
  }
  std::cerr << usage;
  return 2;
} catch (const std::exception& failure) {
  std::cerr << "mailbox: " << failure.what() << '\n';
  return 1;
}
