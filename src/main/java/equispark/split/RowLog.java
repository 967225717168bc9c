package equispark.split;

import equispark.engine.Block;
import equispark.engine.Engine;
import equispark.engine.Round;
import equispark.engine.Workspace;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Sends commands to the blocks of rows, and keeps them. A block's state is a function of its data
 * and of the commands so far, which are few and short. So a block that was lost is made again by
 * replaying them, to the same bits.
 */
final class RowLog {
  /** Work for one block. */
  @FunctionalInterface
  interface Command extends Serializable {
    Totals on(RowBlock block);
  }

  /**
   * The commands from some place in the log on.
   *
   * @param plan only if that is the start
   */
  record Tail(RowBlock.@Nullable Plan plan, int from, List<Command> commands)
      implements Serializable {
    /** A block's state after them; null if it has missed earlier ones. A task may be run twice. */
    @Nullable RowBlock reach(Block block) {
      RowBlock rows = (RowBlock) block.cache();
      if (rows == null || rows.done < from) {
        if (plan == null) {
          return null;
        }
        rows = new RowBlock(plan, block.rows());
        block.cache(rows);
      }
      while (rows.done < from + commands.size()) {
        rows.answer = commands.get(rows.done - from).on(rows);
        rows.done++;
      }
      return rows;
    }
  }

  /** The round. Without a question, the answer is that of the last command. */
  private record Visit(Tail tail, @Nullable Command question, boolean bulky)
      implements Round<Totals> {
    @Override
    public Totals visit(Block block, Workspace workspace) {
      RowBlock rows = tail.reach(block);
      return rows == null ? Totals.STALE : question == null ? rows.answer : question.on(rows);
    }

    @Override
    public Totals merge(Totals left, Totals right) {
      return left.and(right);
    }

    @Override
    public boolean isBulky() {
      return bulky;
    }
  }

  /** A border above this size makes an answer bulky. */
  private static final int NARROW = 100;

  private final Engine engine;
  private final RowBlock.Plan plan;
  private final List<Command> log = new ArrayList<>();
  private int sent;

  RowLog(Engine engine, RowBlock.Plan plan) {
    this.engine = engine;
    this.plan = plan;
  }

  /** Keeps a command for the next round. */
  void later(Command command) {
    log.add(command);
  }

  /** Carries out a command that changes the rows. */
  Totals run(Command command) {
    log.add(command);
    return send(null);
  }

  /** Asks what changes nothing. */
  Totals ask(Command question) {
    return send(question);
  }

  private Totals send(@Nullable Command question) {
    boolean bulky = plan.system().border().size() > NARROW;
    Totals answer = engine.run(new Visit(tail(sent), question, bulky));
    sent = log.size();
    return answer.isStale() ? engine.run(new Visit(tail(0), question, bulky)) : answer;
  }

  Tail tail(int from) {
    return new Tail(from == 0 ? plan : null, from, List.copyOf(log.subList(from, log.size())));
  }
}
