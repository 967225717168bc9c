package equispark.interior;

/** The largest of the iterates' numbers. */
public record Largest(double value) implements Kkt.Total<Largest> {
  @Override
  public Largest and(Largest other) {
    return new Largest(Math.max(value, other.value));
  }
}
