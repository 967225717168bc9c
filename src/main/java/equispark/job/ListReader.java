package equispark.job;

import equispark.data.Numbers;
import equispark.engine.spark.RddMembers;
import equispark.formula.Formula;
import equispark.formula.MatrixFormulas;
import equispark.problem.Combine;
import equispark.problem.Compiled;
import equispark.problem.Equilibrium;
import equispark.problem.Mapping;
import equispark.problem.Member;
import equispark.problem.MemberModel;
import equispark.problem.Members;
import equispark.problem.equilibrium.AffineEquilibrium;
import equispark.problem.equilibrium.OperatorEquilibrium;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The members that a job lists. An entry is one member, or one for each row of a matrix or of a
 * table of scenarios.
 */
final class ListReader {
  private final Formulas formulas;
  private final ExpectedSize size;
  private final Combine combine;

  private final FormulaReader.Matrices matrices;
  private final Set<String> names = new HashSet<>();

  ListReader(
      Formulas formulas, ExpectedSize size, Combine combine, FormulaReader.Matrices matrices) {
    this.matrices = matrices;
    this.combine = combine;

    this.formulas = formulas;
    this.size = size;
  }

  Members<Equilibrium> equilibria(List<Section> entries) {
    return all(
        entries,
        (id, keys) ->
            FormulaReader.kind(keys, FormulaReader.EQUILIBRIA)
                .map(
                    kind ->
                        formula(
                            id,
                            keys.allow(kind, "name", "weight", "scenarios", "pseudomonotone"),
                            reader ->
                                reader.equilibrium(
                                    id,
                                    keys,
                                    kind,
                                    combine.mean() && keys.has("scenarios")
                                        ? FormulaReader.Matrices.NONE
                                        : matrices)))
                .orElseGet(() -> Members.of(List.of(ofNumbers(id, keys)))));
  }

  /** A split model needs it as a formula. */
  private Member<Equilibrium> ofNumbers(int id, Section keys) {
    Member<Equilibrium> member = MemberReader.equilibrium(id, keys, size);
    if (!formulas.isSplit() || !(member.model() instanceof AffineEquilibrium affine)) {
      return member;
    }
    Formula formula =
        new MatrixFormulas(formulas.scope()).operator(affine.matrix().sparse(), affine.offset());
    return MemberReader.member(
        id,
        keys,
        new OperatorEquilibrium(new Compiled(formula, new double[0]), affine.isDeclared()));
  }

  Members<Mapping> maps(List<Section> entries) {
    return all(
        entries,
        (id, keys) ->
            FormulaReader.kind(keys, FormulaReader.MAPS)
                .map(
                    kind ->
                        formula(
                            id,
                            keys.allow(
                                kind,
                                "name",
                                "weight",
                                "scenarios",
                                "beta",
                                kind.equals("map") ? "demicontractivity" : kind),
                            reader -> reader.map(keys, kind)))
                .orElseGet(() -> MemberReader.maps(id, keys, size)));
  }

  private <T extends MemberModel> Members<T> all(
      List<Section> entries, BiFunction<Integer, Section, Members<T>> reader) {
    for (Section keys : entries) {
      String name = MemberReader.name(keys);
      if (name != null && !names.add(name)) {
        throw keys.fault("name", Numbers.quote(name) + " is the name of an earlier member too");
      }
    }
    return RddMembers.joined(
        IntStream.range(0, entries.size())
            .mapToObj(id -> reader.apply(id, entries.get(id)))
            .toList());
  }

  private <T extends MemberModel> Members<T> formula(
      int id, Section keys, Function<FormulaReader, FormulaReader.Maker<T>> compile) {
    if (keys.has("scenarios") && !formulas.isSplit()) {
      return Scenarios.read(
          id,
          keys,
          formulas,
          combine.mean() && FormulaReader.kind(keys, FormulaReader.EQUILIBRIA).isPresent(),
          compile);
    }
    FormulaReader.Maker<T> maker = compile.apply(new FormulaReader(formulas));
    return Members.of(
        List.of(MemberReader.member(id, keys, keys.build(() -> maker.make(new double[0])))));
  }
}
