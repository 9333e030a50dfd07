import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Timer;
import java.util.TimerTask;

/**
 * Times an engine in one long-lived JVM: {@code Driver ENGINE REPEAT WARM-UP TIMEOUT}, the last two
 * in seconds. Each line of standard input is a request, with tabs between its fields:
 *
 * <pre>
 * store  INPUT                    replies with the milliseconds taken
 * load   INPUT                    likewise
 * warm   QUERY-FILE               likewise, after running it for half the warm-up time
 * query  QUERY-FILE  OUTPUT-FILE  replies with the median milliseconds, or says "timeout" and exits
 * </pre>
 */
final class Driver {
  private final Timer watchdog = new Timer(true);
  private final ByteArrayOutputStream output = new ByteArrayOutputStream();
  private final Engine engine;
  private final int repeat;
  private final double warmUpMillis;
  private final long timeoutMillis;

  private Driver(String[] arguments) {
    engine = arguments[0].equals("BaseX") ? new BaseXEngine() : new SaxonEngine();
    repeat = Integer.parseInt(arguments[1]);
    warmUpMillis = Double.parseDouble(arguments[2]) * 1000;
    timeoutMillis = Math.round(Double.parseDouble(arguments[3]) * 1000);
  }

  public static void main(String[] arguments) throws Exception {
    Driver driver = new Driver(arguments);
    var requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line = requests.readLine(); line != null; line = requests.readLine()) {
      System.out.println(driver.answer(line.split("\t")));
    }
  }

  private static double millisSince(long start) {
    return (System.nanoTime() - start) / 1e6;
  }

  private double answer(String[] request) throws Exception {
    Path file = Path.of(request[1]);
    long start = System.nanoTime();
    switch (request[0]) {
      case "store" -> engine.store(file);
      case "load" -> engine.load(file);
      case "warm" -> repeatFor(Files.readString(file), warmUpMillis / 2);
      default -> {
        return query(file, Path.of(request[2]));
      }
    }
    return millisSince(start);
  }

  private void repeatFor(String query, double millis) throws Exception {
    long start = System.nanoTime();
    do {
      runOnce(query);
    } while (millisSince(start) < millis);
  }

  private double query(Path queryFile, Path outputFile) throws Exception {
    String query = Files.readString(queryFile);
    repeatFor(query, warmUpMillis);

    List<Double> times = new ArrayList<>();
    long start = System.nanoTime();
    do {
      times.add(runOnce(query));
    } while (times.size() < repeat && millisSince(start) < warmUpMillis);

    Files.write(outputFile, output.toByteArray());
    Collections.sort(times);
    return times.get((times.size() - 1) / 2);
  }

  /** Saxon-HE cannot be interrupted, so a time-out ends the JVM. */
  private double runOnce(String query) throws Exception {
    TimerTask timeout = new TimerTask() {
      @Override
      public void run() {
        System.out.println("timeout");
        Runtime.getRuntime().halt(0);
      }
    };
    watchdog.schedule(timeout, timeoutMillis);
    output.reset();
    long start = System.nanoTime();
    engine.run(query, output);
    double millis = millisSince(start);
    timeout.cancel();
    return millis;
  }
}
