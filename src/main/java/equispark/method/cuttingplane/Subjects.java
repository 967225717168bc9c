package equispark.method.cuttingplane;

import equispark.engine.Block;
import equispark.engine.Round;
import equispark.engine.Workspace;
import equispark.interior.Projector;
import equispark.linalg.NumericalException;
import equispark.linalg.Vectors;
import equispark.method.MeanValues;
import equispark.method.MemberSurvey.Trait;
import equispark.method.Method;
import equispark.method.Portion;
import equispark.method.Sampler;
import equispark.method.Segment;
import equispark.problem.Compiled;
import equispark.problem.Constraint;
import equispark.problem.Equilibrium;
import equispark.problem.Member;
import equispark.problem.MemberModel;
import equispark.problem.NotConvexException;
import equispark.problem.Problem;
import equispark.problem.map.FormulaRegion;
import equispark.problem.map.UserMap;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;
import java.util.function.UnaryOperator;

/**
 * Puts the parts of a whole problem before the {@link Sampler}, around a point. Each gives why it
 * is refuted, or nothing.
 */
record Subjects(Method.Context context, double[] x) {
  /** Asks about each member of a kind, and gives the first answer that is not empty. */
  private record Asking(boolean ofMaps, Question question) implements Round<String> {
    @Override
    public String visit(Block block, Workspace workspace) {
      for (Member<? extends MemberModel> member : ofMaps ? block.maps() : block.equilibria()) {
        workspace.open(member);
        String lack = question.lack(member.model());
        if (!lack.isEmpty()) {
          return member.name() + " is not " + lack;
        }
      }
      return "";
    }

    @Override
    public String merge(String left, String right) {
      return left.isEmpty() ? right : left;
    }
  }

  /** The property that a member is shown not to have; else empty. */
  @FunctionalInterface
  private interface Question extends Serializable {
    String lack(MemberModel member);
  }

  /** The worst reply in any game. */
  private record Replies(Portion whole, Map<Long, int[]> players) implements Round<Sampler.Reply> {
    @Override
    public Sampler.Reply visit(Block block, Workspace workspace) {
      return block.equilibria().stream()
          .filter(member -> players.containsKey(member.id()))
          .map(
              member ->
                  Sampler.ofPlayers(
                      Sampler.Subject.of(of(member.id()), workspace.open(member)::value)))
          .reduce(Sampler.Reply.BEST, this::merge);
    }

    Portion of(long member) {
      int[] own = Objects.requireNonNull(players.get(member));
      long[] each =
          own.length == 0
              ? new long[whole.x().length]
              : Arrays.stream(own).asLongStream().toArray();
      return new Portion(
          Portion.WHOLE, 1, whole.x(), whole.lower(), whole.upper(), whole.zero(), each);
    }

    @Override
    public Sampler.Reply merge(Sampler.Reply left, Sampler.Reply right) {
      return left.compareTo(right) > 0 ? left : right;
    }
  }

  private Portion whole(double[] centre) {
    Problem problem = context.problem();
    return new Portion(
        Portion.WHOLE,
        1,
        centre,
        problem.set().lb(),
        problem.set().ub(),
        problem.selection().zero(),
        new long[0]);
  }

  /** Their ends are found once, here, and not for each member. */
  private Sampler.Plan segments(Portion whole, double[] line, UnaryOperator<double[]> onSet) {
    Problem problem = context.problem();
    long members = problem.equilibria().count() + problem.maps().count();
    int points = Sampler.points(context.survey().bytes() + 8.0 * x.length * (members + 100));
    List<Segment> segments = Segment.around(whole, line, points, onSet);
    return portion -> segments;
  }

  /** Keeps points in C where that is cheap or needed, and else within its bounds. */
  private UnaryOperator<double[]> onC(double[] otherwise) {
    Problem problem = context.problem();
    if (!Projector.isSmall(problem.set()) && !context.has(Trait.CLASS)) {
      return problem.set()::clamp;
    }
    Projector projector = problem.feasibleSet().projector();
    return point -> {
      try {
        return projector.apply(point);
      } catch (NumericalException | NotConvexException failure) {
        return otherwise;
      }
    };
  }

  private boolean isBox() {
    return context.problem().set().rowCount() == 0 && context.problem().curved().isEmpty();
  }

  /** In a round for each plan. */
  private Sampler.Subject mean(Portion whole) {
    return (plan, test) -> {
      List<Segment> segments = plan.in(whole);
      List<double[]> points = new ArrayList<>();
      Segment.points(segments).forEachRemaining(points::add);
      return test.on(whole, segments, new MeanValues(points, true).run(context).iterator());
    };
  }

  /**
   * One round, if any is unproved.
   *
   * @param solved whether x solves them
   * @param line a direction to try besides
   */
  String ofEquilibria(boolean solved, double[] line) {
    if (!context.has(Trait.UNDECLARED) || context.survey().isAffineMean(context.problem())) {
      return "";
    }
    Portion whole = whole(onC(x).apply(x));
    Sampler.Plan plan = segments(whole, line, onC(whole.x()));
    boolean box = isBox();
    if (context.problem().isMean()) {
      return Sampler.falls(mean(whole), plan, false)
          ? "the mean of the equilibria is not monotone"
          : "";
    }
    Question question =
        member -> {
          Equilibrium own = (Equilibrium) member;
          Sampler.Subject operator = Sampler.Subject.of(whole, own::value);
          if (own.isDeclared()
              || own.isMonotoneAffine()
              || own.formula().filter(f -> f.formula().isProved()).isPresent()) {
            return "";
          } else if (own.differentiable().isEmpty()) {
            return Sampler.turns(operator, plan, solved) ? "pseudomonotone" : "";
          }
          return Sampler.falls(operator, plan, box && own.formula().isPresent()) ? "monotone" : "";
        };
    return context.run(new Asking(false, question));
  }

  /** Of the objectives and games among the equilibria, which x solves. */
  Sampler.Reply ofPlayers() {
    Replies replies = new Replies(whole(x), context.problem().players());
    return context.problem().isMean()
        ? new TreeSet<>(replies.players.keySet())
            .stream()
                .map(id -> Sampler.ofPlayers(mean(replies.of(id))))
                .reduce(Sampler.Reply.BEST, replies::merge)
        : context.run(replies);
  }

  /** C's curved constraints, within the bounds. */
  String ofConstraints(boolean solved) {
    List<Constraint> unproved = context.problem().unproved();
    if (unproved.isEmpty()) {
      return "";
    }
    Portion whole = whole(context.problem().set().clamp(x));
    Sampler.Plan plan = segments(whole, new double[0], whole::clamp);
    return unproved.stream()
        .filter(constraint -> bulges(constraint, whole, plan, solved))
        .map(constraint -> constraint.name() + " is not convex")
        .findFirst()
        .orElse("");
  }

  private static boolean bulges(
      Constraint constraint, Portion whole, Sampler.Plan plan, boolean solved) {
    Compiled excess = constraint.excess();
    return Sampler.bulges(
        Sampler.Subject.of(whole, p -> excess.evaluator(p).value(p).clone()), plan, solved);
  }

  /** Likewise, in one round if any is unproved. */
  String ofMaps(boolean solved) {
    if (!context.has(Trait.SAMPLED_MAP)) {
      return "";
    }
    Portion whole = whole(context.problem().set().clamp(x));
    Sampler.Plan plan = segments(whole, new double[0], whole::clamp);
    Question question =
        member -> {
          if (member instanceof UserMap map && map.isUndeclared()) {
            Sampler.Subject step = Sampler.Subject.of(whole, y -> Vectors.minus(y, map.apply(y)));
            return Sampler.turns(step, plan, solved) ? "demicontractive" : "";
          }
          boolean fails =
              member instanceof FormulaRegion region
                  && !region.constraint().excess().formula().isProved()
                  && bulges(region.constraint(), whole, plan, solved);
          return fails ? "convex" : "";
        };
    return context.run(new Asking(true, question));
  }

  String ofSelection() {
    Compiled f = context.problem().selection().formula().orElse(null);
    if (f == null || f.formula().isProved()) {
      return "";
    }
    Portion whole = whole(x);
    boolean falls =
        Sampler.falls(
            Sampler.Subject.of(whole, f::apply), segments(whole, new double[0], onC(x)), isBox());
    return falls ? "the selection F is not monotone" : "";
  }
}
