package equispark.script;

import equispark.formula.Program;
import equispark.formula.Program.Call;
import equispark.guard.BadInputException;
import equispark.linalg.OverflowException;
import equispark.linalg.Vectors;
import equispark.problem.Member;
import java.io.Serializable;

/** One reduction of a script, over some members. They come in order, so a tie goes to the first. */
final class Reduction implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Program.Primitive kind;
  private double[] value = {};

  /** The weight so far; or the score of the best member. */
  private double measure;

  Reduction(Program.Primitive kind) {
    this.kind = kind;
  }

  /** Offers one member's values. */
  void add(Call call, double[][] values, Member<?> member) {
    double[] own = values[call.arguments()[0]];
    double score =
        switch (kind) {
          case FURTHEST -> Vectors.squaredDistance(own, values[call.arguments()[1]]);
          case LEAST -> -own[0];
          case AVERAGE -> member.weight();
          default -> 1;
        };
    boolean finite =
        Double.isFinite(score) && (kind == Program.Primitive.FURTHEST || Vectors.isFinite(own));
    if (!finite && kind != Program.Primitive.LEAST) {
      throw new OverflowException(call.place() + ": a value overflowed or is NaN");
    }
    add(own, score);
  }

  private void add(double[] other, double score) {
    boolean mean = kind == Program.Primitive.AVERAGE;
    if (mean ? measure == 0 : value.length == 0 || score > measure || Double.isNaN(measure)) {
      value = other.clone();
      measure = score;
    } else if (mean) {
      // A running mean stays exactly where it is if all members agree.
      measure += score;
      double share = score / measure;
      for (int i = 0; i < value.length; i++) {
        value[i] += share * (other[i] - value[i]);
      }
    }
  }

  void merge(Reduction later) {
    if (later.value.length > 0) {
      add(later.value, later.measure);
    }
  }

  double[] value(Call call) {
    BadInputException.require(
        kind != Program.Primitive.AVERAGE || measure > 0,
        call.place(),
        "the weights of the members must not all be 0");
    return value;
  }
}
