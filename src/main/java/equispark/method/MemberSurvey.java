package equispark.method;

import equispark.engine.Block;
import equispark.engine.Engine;
import equispark.engine.Footprint;
import equispark.engine.Round;
import equispark.engine.Workspace;
import equispark.guard.BadInputException;
import equispark.guard.Limits;
import equispark.interior.Projector;
import equispark.linalg.Digest;
import equispark.linalg.Vectors;
import equispark.problem.Compiled;
import equispark.problem.Differentiable;
import equispark.problem.Equilibrium;
import equispark.problem.Mapping;
import equispark.problem.Member;
import equispark.problem.MemberModel;
import equispark.problem.Problem;
import equispark.problem.Region;
import equispark.problem.equilibrium.AffineEquilibrium;
import equispark.problem.equilibrium.AffineEquilibrium.Monotonicity;
import equispark.problem.equilibrium.OperatorEquilibrium;
import equispark.problem.equilibrium.ProxEquilibrium;
import equispark.problem.map.AffineMap;
import equispark.problem.map.FormulaRegion;
import equispark.problem.map.PolyhedralRegion;
import equispark.problem.map.UserMap;
import equispark.problem.map.UserRegion;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** What the first round learns about the members. It also loads them. */
public final class MemberSurvey implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The default ρ where any is valid, over the largest member's size. */
  private static final double LONG_STEP = 100;

  /** What a member may be. */
  public enum Trait {
    /** Affine with a monotone operator: it takes part in the subspace step. */
    MONOTONE_AFFINE,
    /** Any other equilibrium. */
    GENERAL,
    /** General, and with a Jacobian. */
    DIFFERENTIABLE,
    /** General, and without one. */
    BY_VALUES,
    /** It has not even an operator. */
    BY_PROX,
    /** General, and a user's class and not a formula. */
    CLASS,
    /** General, and it may be flat in one place and curved in another. */
    PIECEWISE,
    NOT_AFFINE,
    /** A formula that may have convex kinks. */
    KINKED,
    /** General, and not proved monotone. */
    UNPROVED,
    /** That, and not declared pseudomonotone. */
    UNDECLARED,
    /** That, and no class, whose interface is a declaration. */
    SAMPLED,
    /** A class or a formula among the maps that is not affine. */
    NONLINEAR_MAP,
    /** That, and not proved convex. */
    UNPROVED_MAP,
    /** That, and a formula with no declaration. */
    SAMPLED_MAP,
    /** A map that is not a set. */
    NOT_A_SET,
    UNKNOWN_CONSTANT,
    NOT_MONOTONE,
    /** Its operator is monotone, but not its bifunction. */
    MONOTONE_OPERATOR_ONLY,
    NOT_AS_DEMICONTRACTIVE,
    EMPTY_SET,
    BETA_OUT_OF_RANGE,
    ZERO_WEIGHT
  }

  private final EnumMap<Trait, MemberCount> tallies = new EnumMap<>(Trait.class);
  private final ArrayList<Member<Equilibrium>> kinked = new ArrayList<>();
  private double constant;
  private double gain;
  private double equilibriumWeight;
  private double mapWeight;
  private long bytes;
  private long digest;

  private MemberSurvey() {}

  /** Runs the round. It computes c only if asked to, since that is costly. */
  public static MemberSurvey of(Engine engine, Parameters parameters, boolean norms) {
    return engine.run(new Pass(norms, parameters.method().footprint(), parameters.beta(), 0));
  }

  /**
   * The members' fingerprint as an earlier release took it, in a round of its own. Every affine
   * formula was a matrix then, and format 1 counted a matrix's zeros.
   */
  public static long earlierDigest(Engine engine, int format) {
    return engine.run(new Pass(false, Footprint.NONE, null, format)).digest;
  }

  /**
   * The members that the driver takes whole, for their kinks: all such, or none if they are too
   * many.
   */
  public List<Member<Equilibrium>> kinked() {
    return tally(Trait.KINKED).count() <= Limits.KINKED_MEMBERS ? kinked : List.of();
  }

  public MemberCount tally(Trait trait) {
    return tallies.getOrDefault(trait, MemberCount.NONE);
  }

  public boolean has(Trait trait) {
    return tallies.containsKey(trait);
  }

  /** A sentence with the names of the members that have a trait as its %s; empty if none has. */
  public String say(Trait trait, String sentence) {
    return has(trait) ? sentence.replace("%s", tally(trait).names()) : "";
  }

  /** Refuses members that cannot be combined as the problem asks. */
  public void requireCombinable(Problem problem) {
    String blind = say(Trait.BY_PROX, "is mean, but %s has only a prox; give it by its gradient");
    BadInputException.require(
        !problem.isMean() || blind.isEmpty(), "problem.combine.equilibria", blind);
    String text =
        "is least-squares, which measures distances to sets, but %s is a map that is no set";
    boolean sets = !problem.isFitted() || !has(Trait.NOT_A_SET);
    BadInputException.require(sets, "problem.combine.maps", say(Trait.NOT_A_SET, text));
    requireWeights(problem.isMean(), problem.isFitted());
  }

  /** Refuses weights that are all 0, of the kinds of member that are to be weighed. */
  public void requireWeights(boolean equilibria, boolean maps) {
    String cause = "the weights of the equilibria, and those of the maps, must not all be 0";
    boolean some = (!equilibria || equilibriumWeight > 0) && (!maps || mapWeight > 0);
    BadInputException.require(some, "weight", cause);
  }

  /**
   * Whether the equilibria are a mean whose Jacobian is one matrix, which Newton's method tests.
   */
  public boolean isAffineMean(Problem problem) {
    return problem.isMean() && !has(Trait.NOT_AFFINE);
  }

  /** That a map's set is empty, or C's polyhedron if that is to be tested. */
  public Optional<Ending> emptiness(Problem problem, boolean ofC) {
    Optional<String> conflict = ofC ? Projector.emptiness(problem.set()) : Optional.empty();
    Optional<String> ofMap =
        Optional.of(say(Trait.EMPTY_SET, "the set of %s is empty")).filter(text -> !text.isEmpty());
    return conflict.<Ending>map(Ending.Conflict::new).or(() -> ofMap.map(Ending.Discord::new));
  }

  /** c, over the members whose constant is known. */
  public double constant() {
    return constant;
  }

  /** The given ρ, or the paper's 1/(4c). With c = 0 any ρ is valid, and a long step is quick. */
  public double rho(Parameters parameters) {
    double usual = constant > 0 ? 1 / (4 * constant) : gain > 0 ? LONG_STEP / gain : 1;
    return Objects.requireNonNullElse(parameters.rho(), usual);
  }

  /** About how much heap the members take. */
  public long bytes() {
    return bytes;
  }

  /** A fingerprint of all members, in order. */
  public long digest() {
    return digest;
  }

  public double equilibriumWeight() {
    return equilibriumWeight;
  }

  public double mapWeight() {
    return mapWeight;
  }

  private void count(Trait trait, boolean has, Member<?> member) {
    if (has) {
      tallies.put(trait, tally(trait).plus(member));
    }
  }

  private void addEquilibrium(Member<Equilibrium> member, boolean norms, Proofs proofs) {
    equilibriumWeight += member.weight();
    Equilibrium model = member.model();
    if (norms) {
      OptionalDouble raised = model.lipschitzType(constant);
      count(Trait.UNKNOWN_CONSTANT, raised.isEmpty(), member);
      constant = raised.orElse(constant);
    }
    Monotonicity kind = Monotonicity.DECLARED;
    if (model instanceof AffineEquilibrium affine) {
      kind = affine.monotonicity();
      gain = Math.max(gain, affine.gain() > 0 ? affine.gain() : Vectors.norm(affine.offset()));
    }
    count(Trait.MONOTONE_AFFINE, model.isMonotoneAffine(), member);
    count(Trait.GENERAL, !model.isMonotoneAffine(), member);
    if (!model.isMonotoneAffine()) {
      Optional<Differentiable> smooth = model.differentiable();
      count(smooth.isPresent() ? Trait.DIFFERENTIABLE : Trait.BY_VALUES, true, member);
      count(Trait.BY_PROX, model instanceof ProxEquilibrium, member);
      Compiled formula = model.formula().orElse(null);
      boolean isClass = formula == null && !(model instanceof AffineEquilibrium);
      boolean unproved = formula == null || !proofs.holds(formula);
      count(Trait.CLASS, isClass, member);
      count(Trait.NOT_AFFINE, formula == null ? isClass : !formula.formula().isAffine(), member);
      count(Trait.PIECEWISE, !smooth.map(Differentiable::isEntire).orElse(false), member);
      count(Trait.UNPROVED, unproved, member);
      count(Trait.UNDECLARED, unproved && !model.isDeclared(), member);
      count(Trait.SAMPLED, unproved && !model.isDeclared() && !isClass, member);
      if (model.isKinked()) {
        count(Trait.KINKED, true, member);
        kinked.add(member);
      }
    }
    count(Trait.NOT_MONOTONE, kind == Monotonicity.NONE, member);
    count(Trait.MONOTONE_OPERATOR_ONLY, kind == Monotonicity.OPERATOR, member);
  }

  private void addMap(Member<Mapping> member, @Nullable Double methodBeta, Proofs proofs) {
    mapWeight += member.weight();
    Mapping model = member.model();
    double beta = member.betaOr(methodBeta);
    boolean inRange = beta > 0 && beta < (1 - model.demicontractivity()) / 2;
    boolean misdeclared = model instanceof AffineMap map && !map.isAsDeclared();
    boolean empty =
        model instanceof PolyhedralRegion region && Projector.emptiness(region.set()).isPresent();
    count(Trait.BETA_OUT_OF_RANGE, !inRange, member);
    count(Trait.NOT_AS_DEMICONTRACTIVE, misdeclared, member);
    count(Trait.EMPTY_SET, empty, member);
    boolean given = model instanceof UserMap || model instanceof UserRegion;
    boolean unproved =
        model instanceof FormulaRegion region && !proofs.holds(region.constraint().excess());
    count(Trait.NONLINEAR_MAP, given || model instanceof FormulaRegion, member);
    count(Trait.UNPROVED_MAP, given || unproved, member);
    boolean undeclared = model instanceof UserMap map && map.isUndeclared();
    count(Trait.SAMPLED_MAP, unproved || undeclared, member);
    count(Trait.NOT_A_SET, !(model instanceof Region), member);
  }

  /** With the format of an earlier release whose fingerprint is wanted, or 0. */
  private record Pass(boolean norms, Footprint footprint, @Nullable Double beta, int earlier)
      implements Round<MemberSurvey> {
    @Override
    public MemberSurvey visit(Block block, Workspace workspace) {
      MemberSurvey survey = new MemberSurvey();
      Digest digest = new Digest(earlier == 1);
      Proofs proofs = new Proofs(block);
      for (Member<Equilibrium> member : block.equilibria()) {
        open(member, workspace, survey, digest);
        survey.addEquilibrium(member, norms, proofs);
      }
      for (Member<Mapping> member : block.maps()) {
        open(member, workspace, survey, digest);
        survey.addMap(member, beta, proofs);
      }
      survey.bytes = block.bytes(footprint);
      survey.digest = digest.value();
      return survey;
    }

    private void open(Member<?> member, Workspace workspace, MemberSurvey survey, Digest digest) {
      int own = workspace.open(member).dimension();
      int m = workspace.set().dimension();
      if (own != 0 && own != m) {
        throw new BadInputException(
            "has dimension " + own + ", but the problem has dimension " + m);
      }
      survey.count(Trait.ZERO_WEIGHT, member.weight() == 0, member);
      MemberModel model =
          earlier > 0 && member.model() instanceof OperatorEquilibrium formula
              ? formula.multipliedOut()
              : member.model();
      model.digest(digest.add(member.weight()).addOptional(member.beta()));
    }

    @Override
    public MemberSurvey merge(MemberSurvey left, MemberSurvey right) {
      right.tallies.forEach((trait, tally) -> left.tallies.merge(trait, tally, MemberCount::plus));
      left.kinked.addAll(right.kinked);
      if (left.tally(Trait.KINKED).count() > Limits.KINKED_MEMBERS) {
        left.kinked.clear();
      }
      left.constant = Math.max(left.constant, right.constant);
      left.gain = Math.max(left.gain, right.gain);
      left.equilibriumWeight += right.equilibriumWeight;
      left.mapWeight += right.mapWeight;
      left.bytes += right.bytes;
      left.digest = new Digest().add(left.digest).add(right.digest).value();
      return left;
    }
  }
}
