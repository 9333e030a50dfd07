#include "index/active/opaque.hpp"

#include <fmt/format.h>

#include "index/active/failure.hpp"
#include "index/active/grafting.hpp"
#include "xquery/formats/encoding.hpp"
#include "xquery/formats/serializer.hpp"
#include "xquery/formats/xml_reader.hpp"
#include "xquery/model/ascii.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/unicode.hpp"
#include "xquery/model/uri.hpp"

namespace pando::active {
namespace {

using enum Call::Protocol;

constexpr std::string_view soap11_uri = "http://schemas.xmlsoap.org/soap/envelope/";
constexpr std::string_view soap12_uri = "http://www.w3.org/2003/05/soap-envelope";

std::string escaped(std::string_view text) {
  return percent_encode(text, [](char c) { return is_unreserved(c); });
}

std::string body_of(const Call& call, std::span<const Argument> arguments) {
  TreeBuilder out;
  const bool is_soap = call.protocol != post;
  const std::string_view uri = attribute_of(call.element, "namespace");
  const auto open = [&out](std::string_view in, std::string_view local, std::string_view prefix) {
    out.start_element(QName(in, local, in.empty() ? "" : prefix), {});
  };
  if (is_soap) {
    const std::string_view soap = call.protocol == soap11 ? soap11_uri : soap12_uri;
    open(soap, "Envelope", "soap");
    out.declare_namespace("soap", soap);
    open(soap, "Body", "soap");
  }
  open(uri, is_soap ? call.service : "params", "m");
  if (!uri.empty()) {
    out.declare_namespace("m", uri);
  }
  for (const auto& [name, value] : arguments) {
    open(uri, name, "m");
    out.copy_children(root_of(value));
    out.close();
  }
  for (int level = is_soap ? 3 : 1; level > 0; --level) {
    out.close();
  }
  const Item root = root_of(out.finish());
  return serialize({&root, 1});
}

/// Null without one.
Node child_named(Node parent, std::string_view local) {
  for (const Node child : parent.children()) {
    if (child.kind() == NodeKind::element && child.name().local() == local) {
      return child;
    }
  }
  return {};
}

Payload parse(const HttpResponse& response) {
  const std::string type = ascii_lower_case(response.content_type);
  const std::size_t parameter = type.find("charset=");
  std::string charset = parameter == type.npos ? "" : type.substr(parameter + 8);
  charset.resize(std::min(charset.find(';'), charset.size()));
  std::erase(charset, '"');
  const std::string_view text = trim(response.body);
  const bool is_markup = text.starts_with('<') || !detect_encoding(text).encoding.empty();
  TreeBuilder plain;
  if (!is_markup) {
    const std::string decoded = decode_text(std::string(text), charset);
    require_xml_characters(decoded);
    plain.start_document();
    plain.text(decoded);
    plain.close();
  }
  const TableRef tree =
      is_markup ? XmlReader({.encoding = charset}).read_bytes(response.body) : plain.finish();
  return {tree, root_of(tree)};
}

}  // namespace

HttpRequest request_for(const Call& call, std::span<const Argument> arguments) {
  HttpRequest request{call.url.value()};
  if (call.protocol == get) {
    for (const auto& [name, value] : arguments) {
      request.url.query += fmt::format("{}{}={}", request.url.query.empty() ? '?' : '&',
                                       escaped(name), escaped(root_of(value).value()));
    }
    return request;
  }
  request.body = body_of(call, arguments);
  const std::string action = percent_encode(attribute_of(call.element, "action"), [](char c) {
    return c > ' ' && c < 0x7F && c != '"' && c != '\\';
  });
  request.headers.emplace_back(
      "Content-Type",
      call.protocol == post ? "application/xml; charset=utf-8"
      : call.protocol == soap11
          ? "text/xml; charset=utf-8"
          : fmt::format(R"(application/soap+xml; charset=utf-8; action="{}")", action));
  if (call.protocol == soap11) {
    request.headers.emplace_back("SOAPAction", fmt::format(R"("{}")", action));
  }
  return request;
}

Payload payload_of(const HttpResponse& response) {
  const bool is_success = response.status / 100 == 2;
  Payload payload;
  try {
    payload = parse(response);
  } catch (const Error&) {
    if (is_success) {
      throw;
    }
  }
  const Node envelope = payload.tree ? child_named(payload.parent, "Envelope") : Node();
  if (envelope && (envelope.name().uri() == soap11_uri || envelope.name().uri() == soap12_uri)) {
    payload.parent = child_named(envelope, "Body");
    if (const Node fault = payload.parent ? child_named(payload.parent, "Fault") : envelope) {
      throw CallFailed("the answer is a SOAP fault: " + collapse_whitespace(fault.value()));
    }
  }
  if (!is_success) {
    throw CallFailed(fmt::format("the answer has the HTTP status {}", response.status));
  }
  return payload;
}

}  // namespace pando::active
