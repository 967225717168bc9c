package equispark.interior;

/** The best point of a path so far, and the best that a polish has made of one. */
final class Candidates {
  /** The passes of a polish along the path. */
  private static final int PASSES = 4;

  private final Kkt kkt;
  private boolean atBest;
  private double ofPath = Double.POSITIVE_INFINITY;
  private double polished = Double.POSITIVE_INFINITY;

  Candidates(Kkt kkt) {
    this.kkt = kkt;
  }

  /** That of the path's best point. */
  double error() {
    return ofPath;
  }

  /** Keeps the present point of the path, if it is the best and worth coming back to. */
  void offer(double error) {
    atBest = error < Math.min(ofPath, Tolerances.LAST_POLISH);
    if (atBest) {
      ofPath = error;
      kkt.edit(point -> point.save(Iterate.Slot.BEST));
    }
  }

  /** Tells whether the present point has become exact. If not, it is as before. */
  boolean polish() {
    Iterate.Slot before = atBest ? Iterate.Slot.BEST : Iterate.Slot.BEFORE_POLISH;
    if (!atBest) {
      kkt.edit(point -> point.save(before));
    }
    keep(new Polish(kkt).run(PASSES, false, Tolerances.EXACT));
    if (polished > Tolerances.EXACT) {
      kkt.edit(
          point -> {
            point.restore(before);
            point.polishing = false;
          });
    }
    return polished <= Tolerances.EXACT;
  }

  private void keep(double error) {
    if (error < polished && error > Tolerances.EXACT) {
      kkt.edit(point -> point.save(Iterate.Slot.POLISHED));
    }
    polished = Math.min(polished, error);
  }

  /** Ends at the present point of the path. */
  InteriorPoint.Point present(double error) {
    kkt.edit(ActiveSet::pressGuess);
    return left(Double.isNaN(error) ? Double.POSITIVE_INFINITY : error, false);
  }

  /** Ends at the best of all, after a last and patient polish if none is exact. */
  InteriorPoint.Point finish(double present) {
    if (polished > Tolerances.EXACT && Double.isFinite(ofPath)) {
      kkt.edit(point -> point.restore(Iterate.Slot.BEST));
      keep(new Polish(kkt).run(Math.max(PASSES, kkt.patience()), true, Tolerances.EXACT));
    }
    if (polished <= Tolerances.EXACT) {
      return left(polished, true);
    } else if (polished <= Tolerances.ACCEPTED / 10 || polished < ofPath) {
      kkt.edit(point -> point.restore(Iterate.Slot.POLISHED));
      return left(polished, true);
    } else if (Double.isFinite(ofPath)) {
      kkt.edit(point -> point.restore(Iterate.Slot.BEST));
      return present(ofPath);
    }
    return present(present);
  }

  private InteriorPoint.Point left(double error, boolean isPolished) {
    kkt.edit(
        point ->
            point.forget(Iterate.Slot.BEST, Iterate.Slot.BEFORE_POLISH, Iterate.Slot.POLISHED));
    return new InteriorPoint.Point(error, isPolished);
  }
}
