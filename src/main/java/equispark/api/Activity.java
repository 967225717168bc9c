package equispark.api;

import equispark.run.Progress;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What a solve is doing, in words that any thread may ask for. */
final class Activity {
  private volatile long limit;
  private volatile @Nullable Progress progress;
  private volatile String activity = "";

  /** The most iterations that there will be. */
  void expect(long iterations) {
    limit = iterations;
  }

  /** Says what is under way, outside the iterations. */
  void show(String phase) {
    progress = null;
    activity = phase;
  }

  void show(Progress latest) {
    progress = latest;
    activity = "";
  }

  /** Says what is under way inside a long iteration. */
  void working(String inside) {
    if (!inside.isEmpty()) {
      activity = inside;
    }
  }

  /** Empty if nothing is under way. */
  String text() {
    Progress latest = progress;
    if (latest == null) {
      return activity;
    }
    String figure =
        !activity.isEmpty()
            ? activity
            : latest.distance().isPresent()
                ? String.format(Locale.ROOT, "distance %.2e", latest.distance().getAsDouble())
                : latest.step().isPresent()
                    ? String.format(Locale.ROOT, "step %.2e", latest.step().getAsDouble())
                    : "starting";
    return "iteration " + latest.iteration() + " of at most " + limit + ": " + figure;
  }
}
