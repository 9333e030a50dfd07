import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import net.sf.saxon.Configuration;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.lib.Resource;
import net.sf.saxon.lib.ResourceCollection;
import net.sf.saxon.om.SpaceStrippingRule;
import net.sf.saxon.resource.XmlResource;
import net.sf.saxon.s9api.Processor;
import net.sf.saxon.s9api.SaxonApiException;
import net.sf.saxon.s9api.Serializer;
import net.sf.saxon.s9api.XQueryEvaluator;
import net.sf.saxon.s9api.XdmNode;

/** Saxon-HE over trees that are already in memory. */
final class SaxonEngine implements Engine {
  private static final String COLLECTION_URI = "urn:benchmark";

  private final Processor processor = new Processor(false);
  private final Configuration configuration = processor.getUnderlyingConfiguration();
  private XdmNode contextItem;

  SaxonEngine() {
    configuration.getParseOptions().addParserFeature(
        "http://apache.org/xml/features/nonvalidating/load-external-dtd", false);
  }

  @Override
  public void load(Path input) throws Exception {
    if (!Files.isDirectory(input)) {
      contextItem = parse(input);
      return;
    }
    List<Resource> documents = new ArrayList<>();
    try (Stream<Path> files = Files.walk(input)) {
      for (Path file : files.filter(path -> path.toString().endsWith(".xml")).sorted().toList()) {
        documents.add(new XmlResource(parse(file).getUnderlyingNode()));
      }
    }
    configuration.setDefaultCollection(COLLECTION_URI);
    configuration.setCollectionFinder((context, uri) -> new LoadedCollection(documents));
  }

  @Override
  public void run(String query, OutputStream output) throws SaxonApiException {
    XQueryEvaluator evaluator = processor.newXQueryCompiler().compile(query).load();
    if (contextItem != null) {
      evaluator.setContextItem(contextItem);
    }
    Serializer serializer = processor.newSerializer(output);
    serializer.setOutputProperty(Serializer.Property.OMIT_XML_DECLARATION, "yes");
    serializer.setOutputProperty(Serializer.Property.ITEM_SEPARATOR, "\n");
    evaluator.run(serializer);
  }

  private XdmNode parse(Path file) throws SaxonApiException {
    return processor.newDocumentBuilder().build(file.toFile());
  }

  private record LoadedCollection(List<Resource> documents) implements ResourceCollection {
    @Override
    public String getCollectionURI() {
      return COLLECTION_URI;
    }

    @Override
    public Iterator<String> getResourceURIs(XPathContext context) {
      return documents.stream().map(Resource::getResourceURI).iterator();
    }

    @Override
    public Iterator<Resource> getResources(XPathContext context) {
      return documents.iterator();
    }

    @Override
    public boolean isStable(XPathContext context) {
      return true;
    }

    @Override
    public boolean stripWhitespace(SpaceStrippingRule rule) {
      return true;
    }
  }
}
