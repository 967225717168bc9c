package equispark.formula;

/** What a node computes. Those with a function work entry by entry, on vectors of one length. */
enum Operation {
  CONSTANT,
  INPUT,
  /** A constant matrix times its argument. Indexing, sums and transposes are all this. */
  LINEAR,
  /** The largest entry in each row of a pattern: a shift that keeps exp in range, with no slope. */
  PEAK,
  /** Its arguments, end to end. */
  JOIN,
  PLUS,
  MINUS,
  TIMES,
  OVER,
  POWER,
  MAX,
  MIN,
  /** A product that is 0 if either factor is, even beside infinity: the chain rule's. */
  CHAIN,
  /**
   * The sum of its first argument over the rows of a split set, whose number is the second. The
   * rows differ, so it is their product only for a constant, and only {@link Scalars} computes it.
   */
  ACROSS,
  EXP,
  LOG,
  LOG1P,
  SQRT,
  ABS,
  SIN,
  COS,
  TAN,
  ATAN,
  TANH,
  /** log(1 + exp(x)), and its derivative. */
  SOFTPLUS,
  LOGISTIC,
  /** The derivatives of kinks. A step is 1 from 0 on. */
  SIGN,
  STEP;

  /**
   * exp keeps its sign where it underflows, or an operator that only tends to zero would seem to
   * reach it. Such a value has no digits, so its logarithm and a quotient by it are not defined.
   */
  private static final double UNDERFLOWED = 1e-290;

  private static final double NO_DIGITS = 1e-280;

  /** Whether a value of exp has neither underflowed nor overflowed. */
  static boolean hasDigits(double value) {
    return value >= NO_DIGITS && value <= Double.MAX_VALUE;
  }

  /** Whether it is analytic on all real numbers, so that it cannot be flat in one place only. */
  boolean isEntire() {
    return switch (this) {
      case OVER, POWER, MAX, MIN, LOG, LOG1P, SQRT, ABS, TAN, SIGN, STEP -> false;
      default -> true;
    };
  }

  /** Whether it has one argument, which a node lists twice. */
  boolean isFunction() {
    return compareTo(EXP) >= 0;
  }

  boolean hasKink() {
    return this == MAX || this == MIN || this == ABS;
  }

  /**
   * Each arithmetic operation has a loop of its own, which the JIT vectorises.
   *
   * @return whether zero times infinity was taken for zero
   */
  boolean apply(double[] a, double[] b, double[] out) {
    boolean guessed = false;
    switch (this) {
      case PLUS -> {
        for (int i = 0; i < out.length; i++) {
          out[i] = a[i] + b[i];
        }
      }
      case MINUS -> {
        for (int i = 0; i < out.length; i++) {
          out[i] = a[i] - b[i];
        }
      }
      case TIMES, ACROSS -> {
        for (int i = 0; i < out.length; i++) {
          out[i] = a[i] * b[i];
        }
      }
      case OVER -> {
        for (int i = 0; i < out.length; i++) {
          out[i] = b[i] != 0 && Math.abs(b[i]) < NO_DIGITS ? Double.NaN : a[i] / b[i];
        }
      }
      case CHAIN -> {
        for (int i = 0; i < out.length; i++) {
          double product = a[i] * b[i];
          boolean zero = a[i] == 0 || b[i] == 0;
          guessed |= zero && Double.isNaN(product);
          out[i] = zero ? 0 : product;
        }
      }
      case POWER -> {
        for (int i = 0; i < out.length; i++) {
          out[i] = Math.pow(a[i], b[i]);
        }
      }
      default -> {
        for (int i = 0; i < out.length; i++) {
          out[i] = apply(a[i], b[i]);
        }
      }
    }
    return guessed;
  }

  private double apply(double a, double b) {
    return switch (this) {
      case MAX -> Math.max(a, b);
      case MIN -> Math.min(a, b);
      case EXP -> Math.max(Math.exp(a), UNDERFLOWED);
      case SOFTPLUS -> Math.max(a, 0) + Math.log1p(Math.exp(-Math.abs(a)));
      case LOGISTIC -> Math.max(1 / (1 + Math.exp(-a)), UNDERFLOWED);
      case LOG -> a > 0 && a < NO_DIGITS ? Double.NaN : Math.log(a);
      case LOG1P -> Math.log1p(a);
      case SQRT -> Math.sqrt(a);
      case ABS -> Math.abs(a);
      case SIN -> Math.sin(a);
      case COS -> Math.cos(a);
      case TAN -> Math.tan(a);
      case ATAN -> Math.atan(a);
      case TANH -> Math.tanh(a);
      case SIGN -> Math.signum(a);
      case STEP -> a >= 0 ? 1 : 0;
      default -> throw new IllegalStateException(name());
    };
  }
}
