#include "xquery/formats/input/expansion_guard.hpp"

#include <algorithm>
#include <memory>

#include <xercesc/internal/XMLReader.hpp>

#include "xquery/formats/input/xml_limits.hpp"
#include "xquery/model/limits.hpp"

namespace pando {
namespace {

/// Xerces puts a short header before each object.
bool is_reader_size(std::size_t bytes) {
  return bytes >= sizeof(xercesc::XMLReader) && bytes <= sizeof(xercesc::XMLReader) + 16;
}

}  // namespace

ExpansionGuard::~ExpansionGuard() {
  while (blocks_.next != &blocks_) {
    deallocate(blocks_.next + 1);
  }
}

void ExpansionGuard::start_document(bool guarded, std::size_t longest_general_entity) {
  account_ = {.guarded = guarded,
              .longest_entity = longest_general_entity,
              .longest_general_entity = longest_general_entity};
}

std::size_t ExpansionGuard::allowance() const {
  return limits::entity_characters + limits::entity_growth * account_.read;
}

void ExpansionGuard::refuse_growth() const {
  position_.fail(
      fmt::format("entity expansion is past its limit of {} characters and {} times the input",
                  limits::entity_characters, limits::entity_growth));
}

void ExpansionGuard::produce(std::size_t characters) {
  account_.produced += characters;
  if (account_.produced > allowance()) {
    refuse_growth();
  }
}

void ExpansionGuard::declare_entity(std::size_t characters, bool is_parameter) {
  if (!is_parameter) {
    account_.longest_general_entity = std::max(account_.longest_general_entity, characters);
  }
  account_.longest_entity = std::max(account_.longest_entity, characters);
  produce(characters);
}

void ExpansionGuard::expand_in_content(std::size_t characters) {
  account_.rescanned -= std::min(account_.rescanned, account_.longest_entity);
  produce(characters);
}

void ExpansionGuard::check_open_tag() const {
  constexpr std::size_t most_blocks_for_an_attribute = 10;
  if (!account_.guarded &&
      account_.blocks_since_element > most_blocks_for_an_attribute * limits::element_attributes) {
    position_.fail(
        fmt::format("an element has more than {} attributes", limits::element_attributes));
  }
}

void ExpansionGuard::charge_reader() {
  if (readers_ > limits::entity_depth) {
    position_.fail(
        fmt::format("entity expansion is past its limit of {} levels", limits::entity_depth));
  }
  if (++account_.expansions > limits::entity_expansions + account_.read) {
    position_.fail(fmt::format("entity expansion is past its limit of {} references",
                               limits::entity_expansions));
  }
  // Which entity this is cannot be known, so the longest is assumed, with room for that error.
  constexpr std::size_t overestimate = 20;
  account_.rescanned += account_.longest_entity;
  if (account_.rescanned > overestimate * allowance()) {
    refuse_growth();
  }
}

void ExpansionGuard::charge_buffer(std::size_t bytes) {
  // A value is in UTF-16, in a buffer that doubles, and is then copied.
  constexpr std::size_t bytes_for_a_character = 8;
  account_.buffer_bytes += bytes;
  if (account_.buffer_bytes > bytes_for_a_character * allowance()) {
    refuse_growth();
  }
}

void* ExpansionGuard::allocate(XMLSize_t size) {
  constexpr std::size_t smallest_buffer = 4096;
  const bool is_reader = is_reader_size(size);
  if (account_.guarded && is_reader) {
    charge_reader();
  } else if (account_.guarded && size >= smallest_buffer) {
    charge_buffer(size);
  }
  auto* const block = std::construct_at(static_cast<Block*>(::operator new(sizeof(Block) + size)),
                                        Block{&blocks_, blocks_.next, is_reader});
  blocks_.next->previous = block;
  blocks_.next = block;
  readers_ += is_reader ? 1 : 0;
  ++account_.blocks_since_element;
  return block + 1;
}

void ExpansionGuard::deallocate(void* memory) {
  if (memory == nullptr) {
    return;
  }
  Block* const block = static_cast<Block*>(memory) - 1;
  block->previous->next = block->next;
  block->next->previous = block->previous;
  readers_ -= block->is_reader ? 1 : 0;
  ::operator delete(block);
}

xercesc::MemoryManager* ExpansionGuard::getExceptionMemoryManager() {
  return xercesc::XMLPlatformUtils::fgMemoryManager;
}

}  // namespace pando
