// The XQuery engine alone, on a document in memory.

#include <iostream>

#include <pando/xquery.hpp>

int main() {
  using namespace pando::xquery;
  try {
    const Query taller(
        "declare variable $least external; //tree[@height > number($least)]/string()");
    const Document grove = Document::parse(
        "<grove><tree height='116'>Hyperion</tree><tree height='5'>Old Tjikko</tree></grove>");
    std::cout << taller.run({.context = grove, .variables = {{"least", "90"}}});
    std::cout
        << Query("count(collection()//tree)").run({.documents = {{"a", grove}, {"b", grove}}});
    Query("doc('/etc/hostname')").run();
  } catch (const Error& error) {
    std::cout << "A query reads no file unless it is allowed to: " << error.code << '\n';
    return error.code == "FODC0002" ? 0 : 1;
  }
  return 1;
}
