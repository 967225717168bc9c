package equispark.run;

import equispark.guard.BadInputException;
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
    int index = keys().indexOf(Spelling.among(key, keys()).orElse(key));
    int last = ALL.size() - 1;
    String choices = String.join(", ", keys().subList(0, last)) + " or " + keys().get(last);
    BadInputException.require(
        index >= 0, "method.name", "is \"" + key + "\", but must be " + choices);
    return ALL.get(index);
  }
}
