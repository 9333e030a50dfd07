#include "xquery/formats/input/xml_parser.hpp"

#include <xercesc/framework/XMLErrorReporter.hpp>
#include <xercesc/internal/XMLScannerResolver.hpp>
#include <xercesc/util/OutOfMemoryException.hpp>

#include "xquery/formats/input/dtd_handler.hpp"
#include "xquery/formats/input/entity_resolver.hpp"
#include "xquery/formats/input/tree_handler.hpp"
#include "xquery/formats/input/xml_decoder.hpp"
#include "xquery/formats/utf16.hpp"

namespace pando {

using xercesc::XMLUni;

class XmlParser::Scanners final : private xercesc::XMLErrorReporter {
public:
  TableRef parse(ByteStream& bytes, const ParseRequest& request, NodeTable::Origin origin) {
    tree_.start(request.unwrap);
    scan(bytes, request, nullptr);
    return tree_.finish(std::move(origin));
  }

  void load_schema(const std::string& path, const EntityAccess& access) {
    // The user chose the schema, so it may include any local file.
    const EntityFile schema{path, "/"};
    file_ = path;
    resolver_.start_document(access, schema, {});
    guard_.start_document(true);
    create(validating_, XMLUni::fgIGXMLScanner);
    xercesc::XMLScanner& scanner = *validating_.scanner;
    scanner.setDocHandler(nullptr);
    scanner.setDoNamespaces(true);
    scanner.setDoSchema(true);
    scanner.setValidationScheme(xercesc::XMLScanner::Val_Always);
    scanner.setSkipDTDValidation(true);
    scanner.setHandleMultipleImports(true);
    scanner.setLoadSchema(false);
    run(scanner, [&] {
      if (!scanner.loadGrammar(*resolver_.open(schema), xercesc::Grammar::SchemaGrammarType,
                               true)) {
        raise("FODC0002", "this is not an XML Schema");
      }
    });
    scanner.useCachedGrammarInParse(true);
    scanner.setIgnoredCachedDTD(true);
  }

  void validate(ByteStream& bytes, const ParseRequest& request) {
    scan(bytes, request, validating_.scanner.get());
  }

  bool worn() const {
    return documents_ > 20'000 || dtds_.size() > 32 || tree_.names_kept() > 20'000;
  }

private:
  struct Scanner {
    std::unique_ptr<xercesc::GrammarResolver> grammars;
    std::unique_ptr<xercesc::XMLScanner> scanner;
  };

  /// What was learnt in reading a DTD that `with_dtd_` has cached.
  struct CachedDtd {
    std::string omission;
    std::size_t longest_general_entity = 0;
  };

  /// The answer to the last question of where a DTD is, as the files of a folder ask the same.
  struct DtdLookup {
    ExternalId id;
    std::string tree;
    std::optional<EntityFile> file;
    std::string omission;
  };

  xercesc::XMLScanner& create(Scanner& slot, const XMLCh* kind) {
    if (!slot.scanner) {
      slot.grammars = std::make_unique<xercesc::GrammarResolver>(nullptr, &guard_);
      slot.scanner.reset(
          xercesc::XMLScannerResolver::resolveScanner(kind, nullptr, slot.grammars.get(), &guard_));
      slot.scanner->setDocHandler(&tree_);
      slot.scanner->setDocTypeHandler(&dtd_handler_);
      slot.scanner->setEntityHandler(&resolver_);
      slot.scanner->setErrorReporter(this);
      slot.scanner->setURIStringPool(slot.grammars->getStringPool());
      slot.scanner->setDisableDefaultEntityResolution(true);
    }
    return *slot.scanner;
  }

  void scan(ByteStream& bytes, const ParseRequest& request, xercesc::XMLScanner* scanner) {
    ++documents_;
    file_ = request.file;
    resolver_.start_document(request.access, request.document, request.fallback_encoding);
    XmlDecoder decoder(bytes, request.encoding, request.file);
    std::u16string_view first = decoder.next();
    check_document_start(first, request.file);
    guard_.start_document(true);
    if (scanner == nullptr) {
      scanner = &cheapest_scanner(inspect_prolog(first), request);
    }
    const auto pieces = [&] {
      guard_.check_open_tag();
      const std::u16string_view piece = first.empty() ? decoder.next() : std::exchange(first, {});
      guard_.read(piece.size());
      return piece;
    };
    run(*scanner,
        [&] { scanner->scanDocument(XercesInput(EntityResolver::document_id, pieces, &guard_)); });
  }

  xercesc::XMLScanner& cheapest_scanner(const XmlProlog& prolog, const ParseRequest& request) {
    const bool keeps_dtd = prolog.doctype == XmlProlog::Doctype::external && request.keep_dtd;
    const EntityFile* const dtd = keeps_dtd ? locate_dtd(prolog.dtd, request.document) : nullptr;
    if (prolog.doctype == XmlProlog::Doctype::none || (keeps_dtd && dtd == nullptr)) {
      guard_.start_document(false);
      return create(plain_, XMLUni::fgWFXMLScanner);
    }
    xercesc::XMLScanner& scanner = create(with_dtd_, XMLUni::fgDGXMLScanner);
    if (dtd != nullptr) {
      cache_dtd(scanner, *dtd);
    }
    scanner.useCachedGrammarInParse(dtd != nullptr);
    return scanner;
  }

  const EntityFile* locate_dtd(const ExternalId& id, const EntityFile& document) {
    if (!last_lookup_ || last_lookup_->id != id || last_lookup_->tree != document.tree) {
      last_lookup_ = {id, document.tree, resolver_.locate_dtd(id), resolver_.omission()};
    }
    resolver_.set_omission(last_lookup_->omission);
    return last_lookup_->file ? &*last_lookup_->file : nullptr;
  }

  void cache_dtd(xercesc::XMLScanner& scanner, const EntityFile& dtd) {
    if (!dtds_.contains(dtd)) {
      run(scanner, [&] {
        scanner.loadGrammar(*resolver_.open(dtd), xercesc::Grammar::DTDGrammarType, true);
      });
      dtds_[dtd] = {resolver_.omission(), guard_.longest_general_entity()};
    }
    const CachedDtd& cached = dtds_.at(dtd);
    guard_.start_document(true, cached.longest_general_entity);
    resolver_.set_omission(cached.omission);
    resolver_.expect_cached(dtd);
  }

  void run(xercesc::XMLScanner& scanner, Callback<void()> work) {
    dtd_handler_.watch(scanner);
    running_ = &scanner;
    try {
      work();
    } catch (Error& error) {
      error.locate({file_});
      throw;
    } catch (const xercesc::XMLException& failure) {
      throw Error("FODC0002", to_utf8(failure.getMessage())).locate({file_});
    } catch (const xercesc::OutOfMemoryException&) {
      throw std::bad_alloc();
    }
  }

  Location location(const XMLCh* id, XMLFileLoc line, XMLFileLoc column) const {
    const EntityFile* const file = resolver_.file_of(id);
    return {file != nullptr ? file->location : file_, line, column};
  }

  Location current_location() const {
    if (running_ == nullptr) {
      return {file_};
    }
    const xercesc::Locator& at = *running_->getLocator();
    return location(at.getSystemId(), at.getLineNumber(), at.getColumnNumber());
  }

  void error(unsigned code, const XMLCh* domain, ErrTypes severity, const XMLCh* text,
             const XMLCh* id, const XMLCh* /*public_id*/, XMLFileLoc line,
             XMLFileLoc column) override {
    const bool is_syntax = std::u16string_view(domain) == XMLUni::fgXMLErrDomain;
    if (severity == ErrType_Warning) {
      return;
    }
    std::string message = to_utf8(text);
    if (is_syntax && code == xercesc::XMLErrs::EntityNotFound) {
      message +=
          resolver_.omission().empty() ? "; no DTD declares it" : "; " + resolver_.omission();
    } else if (!is_syntax && running_ == validating_.scanner.get()) {
      message = "not valid against the schema: " + message;
    } else if (resolver_.file_of(id) != nullptr && !resolver_.omission().empty()) {
      message += "; " + resolver_.omission();
    }
    throw Error("FODC0002", std::move(message)).locate(location(id, line, column));
  }
  void resetErrors() override {}

  std::string file_;
  const xercesc::XMLScanner* running_ = nullptr;
  ScanPosition position_{[this] { return current_location(); }};
  ExpansionGuard guard_{position_};
  TreeHandler tree_{position_, guard_};
  DtdHandler dtd_handler_{guard_};
  EntityResolver resolver_{position_, guard_, tree_};

  Scanner plain_, with_dtd_, validating_;
  std::map<EntityFile, CachedDtd> dtds_;
  std::optional<DtdLookup> last_lookup_;
  std::size_t documents_ = 0;
};

XmlParser::XmlParser() {
  initialize_xerces();
  scanners_ = std::make_unique<Scanners>();
}

XmlParser::~XmlParser() = default;

TableRef XmlParser::parse(ByteStream& bytes, const ParseRequest& request,
                          NodeTable::Origin origin) {
  return scanners_->parse(bytes, request, std::move(origin));
}

void XmlParser::load_schema(const std::string& path, const EntityAccess& access) {
  scanners_->load_schema(path, access);
}

void XmlParser::validate(ByteStream& bytes, const ParseRequest& request) {
  scanners_->validate(bytes, request);
}

bool XmlParser::worn() const {
  return scanners_->worn();
}

}  // namespace pando
