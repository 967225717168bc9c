package equispark.run;

import equispark.guard.Spelling;
import equispark.method.Method;
import equispark.method.cuttingplane.CuttingPlane;
import equispark.method.paper.Argmax;
import equispark.method.paper.Average;
import equispark.method.paper.Phem;
import java.util.List;

/** The values of {@code method.name}. */
public final class Methods {
  /** It also checks the answers of methods that cannot prove selection. */
  public static final Method DEFAULT = new CuttingPlane();

  /** A line for each method; the default comes first. */
  public static final List<Method> ALL =
      List.of(DEFAULT, new Argmax(), new Average(), new Phem(), new Phem.Halpern());

  private Methods() {}

  public static List<String> keys() {
    return ALL.stream().map(Method::key).toList();
  }

  public static Method named(String key) {
    return ALL.get(Spelling.place("method.name", key, keys()));
  }
}
