package equispark.method;

import java.io.Serializable;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a solver has found when it stops. It is no status: only the judge makes one of it. */
public sealed interface Ending extends Serializable {
  /**
   * x is as good as the solver can make it.
   *
   * @param doubt why F may prefer another solution even if all is convex; else empty
   * @param local whether it has been tried that no objective and no player gains near x
   */
  record Point(String doubt, boolean local) implements Ending {}

  /** Some constraints have no common point, if they are convex. */
  record Conflict(String parties) implements Ending {
    public String words() {
      return "problem.feasible-set is empty: " + parties;
    }
  }

  /** The members have no common solution in C, if they are monotone and convex. */
  record Discord(String words) implements Ending {}

  /** The equilibria push x without end, if they are monotone. */
  record Ray(String words) implements Ending {
    /** From the words that lead up to the names of the variables. */
    public static Ray of(String pushes, String variables) {
      return new Ray(pushes + variables + " without end along a direction in which C is unbounded");
    }
  }

  /** The solver cannot tell, and more iterations would not help. */
  record Stall(String reason) implements Ending {
    /** Of a run whose force is small only because it fades as some variables grow. */
    public static Stall fading(String variables) {
      return new Stall(
          "nothing holds "
              + variables
              + " back, and the force only fades on the way; the model may be unbounded, or have no optimum");
    }

    /** Of a search, perhaps with an ending that would be a proof if the model were convex. */
    public static Stall notFound(String why, @Nullable Ending unproved) {
      String seen =
          Optional.ofNullable(unproved)
              .flatMap(Ending::certificate)
              .map(words -> "; as far as it was searched, " + words)
              .orElse("");
      return new Stall("no solution was found, and none is ruled out: " + why + seen);
    }
  }

  /** A rule of {@code stop} has ended the run, with a remark on how far it came. */
  record Limit(Rule rule, String remark) implements Ending {
    /** Which rule. */
    public enum Rule {
      ITERATIONS,
      STEP,
      TIME,
      TIME_IN_SET_UP
    }

    public Limit(Rule rule) {
      this(rule, "");
    }
  }

  /** The numbers or the system have failed. */
  record Fault(String cause) implements Ending {}

  /** The words of an ending which says that there is no solution. */
  default Optional<String> certificate() {
    if (this instanceof Conflict conflict) {
      return Optional.of(conflict.words());
    } else if (this instanceof Discord discord) {
      return Optional.of(discord.words());
    }
    return this instanceof Ray ray ? Optional.of(ray.words()) : Optional.empty();
  }
}
