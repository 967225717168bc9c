package equispark.engine;

import equispark.guard.BadInputException;
import equispark.guard.OutOfTimeException;
import equispark.problem.Equilibrium;
import equispark.problem.Mapping;
import equispark.problem.Member;
import equispark.problem.Scenario;
import java.io.Serializable;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A run of consecutive members, with the factors and warm starts that they keep between rounds. */
public final class Block {
  private final int index;
  private final List<Member<Equilibrium>> equilibria;
  private final List<Member<Mapping>> maps;
  private final List<Scenario> rows;
  private final @Nullable RuntimeException defect;
  private @Nullable Object cache;

  private Block(
      int index,
      List<Member<Equilibrium>> equilibria,
      List<Member<Mapping>> maps,
      List<Scenario> rows,
      @Nullable RuntimeException defect) {
    this.index = index;
    this.equilibria = equilibria;
    this.maps = maps;
    this.rows = rows;
    this.defect = defect;
  }

  /** Makes the members. Bad ones are reported by the first round, not as a failed task. */
  public static Block load(
      int index,
      Supplier<List<Member<Equilibrium>>> equilibria,
      Supplier<List<Member<Mapping>>> maps,
      Supplier<List<Member<Scenario>>> rows) {
    try {
      List<Scenario> own = rows.get().stream().map(Member::model).toList();
      return new Block(index, equilibria.get(), maps.get(), own, null);
    } catch (BadInputException | OutOfTimeException defect) {
      return new Block(index, List.of(), List.of(), List.of(), defect);
    }
  }

  public List<Member<Equilibrium>> equilibria() {
    return equilibria;
  }

  public List<Member<Mapping>> maps() {
    return maps;
  }

  /** Those of a split set. */
  public List<Scenario> rows() {
    return rows;
  }

  /** What a method left here in an earlier round, unless it was lost. */
  public @Nullable Object cache() {
    return cache;
  }

  /** Keeps factors or warm starts for later rounds. */
  public void cache(Object hint) {
    cache = hint;
  }

  /** About how much heap the block takes, with what a method will keep in it. */
  public long bytes(Footprint footprint) {
    long bytes = 100;
    for (Member<Equilibrium> member : equilibria) {
      bytes += member.model().bytes() + footprint.of(member.model());
    }
    for (Member<Mapping> member : maps) {
      bytes += member.model().bytes();
    }
    return bytes;
  }

  /** Its place among the blocks. */
  public int index() {
    return index;
  }

  /** Synchronized, because a task that Spark has given up on may still be running. */
  synchronized <R extends Serializable> R visit(Round<R> round, Workspace workspace) {
    if (defect != null) {
      throw defect;
    }
    workspace.reset();
    boolean finished = false;
    try {
      R answer = round.visit(this, workspace);
      finished = true;
      return answer;
    } catch (BadInputException e) {
      throw e.in(workspace.culprit());
    } catch (OutOfTimeException e) {
      throw e;
    } catch (Exception | AssertionError | LinkageError | StackOverflowError e) {
      throw new MemberException(workspace.culprit(), e);
    } finally {
      if (!finished) {
        // A warm start that was left half updated must not mislead a retry.
        cache = null;
      }
    }
  }
}
