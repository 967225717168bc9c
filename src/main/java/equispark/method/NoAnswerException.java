package equispark.method;

/** Carries the {@link Ending} of a solver that stops without a solution. */
public final class NoAnswerException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public final Ending ending;

  /** Whether only selection has failed. */
  public final boolean ofSelection;

  private NoAnswerException(Ending ending, boolean ofSelection) {
    super(ending instanceof Ending.Stall stall ? stall.reason() : ending.certificate().orElse(""));
    this.ending = ending;
    this.ofSelection = ofSelection;
  }

  public NoAnswerException(Ending ending) {
    this(ending, false);
  }

  /** The method cannot tell, and more iterations would not help. */
  public static NoAnswerException undecided(String reason) {
    return new NoAnswerException(new Ending.Stall(reason));
  }

  /** The solve that selects has failed, which says nothing against a solution in hand. */
  public static NoAnswerException unselected(String reason) {
    return new NoAnswerException(new Ending.Stall(reason), true);
  }

  /** Whether it says that there is no solution at all. */
  public boolean isCertificate() {
    return ending.certificate().isPresent();
  }
}
