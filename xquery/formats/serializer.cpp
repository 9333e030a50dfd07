#include "xquery/formats/serializer.hpp"

#include "xquery/formats/encoding.hpp"
#include "xquery/formats/output/item_writer.hpp"

namespace pando {
namespace {

std::unique_ptr<ItemWriter> make_writer(const WriterSetup& setup) {
  const bool by_default =
      setup.framing == Framing::lines && !setup.options.given.contains("method");
  switch (setup.options.method) {
    case OutputMethod::json: return make_json_writer(setup);
    case OutputMethod::csv: return make_csv_writer(setup);
    case OutputMethod::adaptive: return make_adaptive_writer(setup, false);
    case OutputMethod::xml:
      return by_default ? make_adaptive_writer(setup, true) : make_document_writer(setup);
    default: return make_document_writer(setup);
  }
}

void write_byte_order_mark(const SerializationOptions& options, OutputBuffer& out) {
  const std::optional<Converter> converter = output_converter(options.encoding);
  const bool is_unicode = !converter || converter->canonical_name().starts_with("UTF-");
  if (is_unicode &&
      options.byte_order_mark.value_or(converter && same_encoding(options.encoding, "UTF-16"))) {
    out.write("\xEF\xBB\xBF");
  }
}

}  // namespace

struct Serializer::State {
  State(SerializationOptions chosen, ByteSink sink)
      : options(std::move(chosen)), out(std::move(sink), options.encoding), escaper(options, out) {}

  SerializationOptions options;
  OutputBuffer out;
  Escaper escaper;
  std::unique_ptr<ItemWriter> writer;
};

Serializer::Serializer(const SerializationOptions& options, Framing framing, ByteSink sink)
    : state_(std::make_unique<State>(options, std::move(sink))) {
  write_byte_order_mark(options, state_->out);
  state_->writer = make_writer({state_->options, framing, state_->escaper});
}

Serializer::~Serializer() = default;

void Serializer::item(const Item& item) {
  state_->writer->write(item);
}

Receiver* Serializer::begin_element() {
  return state_->writer->begin_element();
}

void Serializer::end_element() {
  state_->writer->end_element();
}

void Serializer::finish() {
  state_->writer->finish();
  state_->out.finish();
}

std::string serialize(std::span<const Item> items, const SerializationOptions& options,
                      Framing framing) {
  std::string text;
  OutputBuffer out(string_sink(text), "UTF-8");
  Escaper escaper(options, out);
  const std::unique_ptr<ItemWriter> writer = make_writer({options, framing, escaper});
  for (const Item& item : items) {
    writer->write(item);
  }
  writer->finish();
  out.finish();
  return text;
}

}  // namespace pando
