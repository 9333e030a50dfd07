import java.io.OutputStream;
import java.nio.file.Path;

/** An XQuery engine, set up to be as fast as it can. */
interface Engine {
  /** Writes the input to a database on disk, with its indexes, if the engine has one. */
  default void store(Path input) throws Exception {}

  /** Makes a file the context item, or the XML files of a folder the default collection. */
  void load(Path input) throws Exception;

  /** Compiles, runs and serializes, one item a line. */
  void run(String query, OutputStream output) throws Exception;
}
