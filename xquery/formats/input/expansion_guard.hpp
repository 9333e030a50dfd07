#pragma once

#include <cstddef>

#include <xercesc/framework/MemoryManager.hpp>

#include "xquery/formats/input/scan_position.hpp"

namespace pando {

/// The memory of one Xerces parser, and the limits on entity expansion.
///
/// They are one class because allocation is the only sign that Xerces gives of expanding an entity
/// in a DTD or an attribute: it makes a reader for each. (Its SecurityManager misses parameter
/// entities, and knows nothing of sizes.) Whatever Xerces has not freed goes with the guard.
///
/// Past a limit, any member raises FODC0002; the parser must then be discarded.
class ExpansionGuard final : public xercesc::MemoryManager {
public:
  explicit ExpansionGuard(const ScanPosition& position) : position_(position) {}
  ~ExpansionGuard() override;

  /// Starts the account of a document. One that can have no entities is not `guarded`.
  /// `longest_general_entity` is that of a DTD which is cached, and so is not declared again.
  void start_document(bool guarded, std::size_t longest_general_entity = 0);
  std::size_t longest_general_entity() const { return account_.longest_general_entity; }
  /// Characters that were read from a file earn an allowance.
  void read(std::size_t characters) { account_.read += characters; }
  /// Characters that entities or attribute defaults may have added to the document.
  void produce(std::size_t characters);
  void declare_entity(std::size_t characters, bool is_parameter);
  /// The entity that was last expanded stands in content, where Xerces reports it.
  void expand_in_content(std::size_t characters);
  /// The DTD is over, and an element has been scanned.
  void reach_element() {
    account_.longest_entity = account_.longest_general_entity;
    account_.blocks_since_element = 0;
  }
  /// Xerces compares each attribute with all before it, so a very long tag is stopped midway.
  void check_open_tag() const;

  void* allocate(XMLSize_t size) override;
  void deallocate(void* memory) override;
  MemoryManager* getExceptionMemoryManager() override;

private:
  struct alignas(std::max_align_t) Block {
    Block* previous;
    Block* next;
    bool is_reader;
  };
  struct Account {
    bool guarded = false;
    std::size_t read = 0;
    std::size_t produced = 0;
    std::size_t expansions = 0;
    std::size_t buffer_bytes = 0;
    std::size_t longest_entity = 0;  // of those that may be expanded here
    std::size_t longest_general_entity = 0;
    std::size_t rescanned = 0;
    std::size_t blocks_since_element = 0;
  };

  std::size_t allowance() const;
  void charge_reader();
  void charge_buffer(std::size_t bytes);
  [[noreturn]] void refuse_growth() const;

  const ScanPosition& position_;
  Block blocks_{&blocks_, &blocks_, false};  // a ring of all that is allocated
  std::size_t readers_ = 0;
  Account account_;
};

}  // namespace pando
