import java.io.OutputStream;
import java.nio.file.Path;
import org.basex.core.Context;
import org.basex.core.MainOptions;
import org.basex.core.cmd.CreateDB;
import org.basex.io.serial.Serializer;
import org.basex.io.serial.SerializerOptions;
import org.basex.query.QueryProcessor;
import org.basex.query.iter.Iter;
import org.basex.query.value.item.Item;
import org.basex.util.options.Options.YesNo;

/** BaseX with its text and attribute indexes, and whitespace kept. */
final class BaseXEngine implements Engine {
  private final Context context = new Context();

  BaseXEngine() {
    context.options.set(MainOptions.CHOP, false);
    context.options.set(MainOptions.INTPARSE, true);
    context.options.set(MainOptions.TEXTINDEX, true);
    context.options.set(MainOptions.ATTRINDEX, true);
    context.options.get(MainOptions.SERIALIZER).set(SerializerOptions.INDENT, YesNo.NO);
  }

  @Override
  public void store(Path input) throws Exception {
    context.options.set(MainOptions.MAINMEM, false);
    new CreateDB("stored", input.toString()).execute(context);
  }

  /** Most queries take half as long over a database in main memory as over one on disk. */
  @Override
  public void load(Path input) throws Exception {
    context.options.set(MainOptions.MAINMEM, true);
    new CreateDB("loaded", input.toString()).execute(context);
  }

  @Override
  public void run(String query, OutputStream output) throws Exception {
    try (QueryProcessor processor = new QueryProcessor(query, context)) {
      Iter items = processor.iter();
      try (Serializer serializer = processor.getSerializer(output)) {
        for (Item item = items.next(); item != null; item = items.next()) {
          serializer.serialize(item);
        }
      }
    }
  }
}
