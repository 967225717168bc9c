package equispark;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The table of packages in docs/development.md. */
class ArchitectureTest {
  private static final List<String> LAYERS =
      List.of(
          "spi",
          "guard",
          "label",
          "linalg",
          "qp",
          "interior",
          "formula",
          "problem",
          "engine",
          "method",
          "script",
          "run",
          "split",
          "data",
          "table",
          "job",
          "output",
          "report",
          "study",
          "api",
          "client",
          "cli");
  private static final JavaClasses MAIN =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("equispark");

  @Test
  void everyPackageIsInTheTable() {
    assertThat(MAIN.stream().map(type -> type.getPackageName().split("\\.")[1]).distinct())
        .containsExactlyInAnyOrderElementsOf(LAYERS);
  }

  @Test
  void packagesUseOnlyThoseAboveThem() {
    for (int i = 0; i < LAYERS.size() - 1; i++) {
      String[] later =
          LAYERS.stream()
              .skip(i + 1)
              .map(name -> "equispark." + name + "..")
              .toArray(String[]::new);
      noClasses()
          .that()
          .resideInAPackage("equispark." + LAYERS.get(i) + "..")
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(later)
          .check(MAIN);
    }
  }

  /** A package holds what its folders share: it knows none of them, nor they each other. */
  @ParameterizedTest
  @CsvSource({
    "problem, equilibrium map generated",
    "problem.equilibrium, map generated",
    "problem.map, equilibrium generated",
    "method, paper cuttingplane",
    "method.paper, cuttingplane",
    "method.cuttingplane, paper"
  })
  void foldersStayApart(String own, String others) {
    for (String other : others.split(" ")) {
      String folder = "equispark." + own.split("\\.")[0] + "." + other;
      assertThat(MAIN.containPackage(folder)).as(folder).isTrue();
      noClasses()
          .that()
          .resideInAPackage("equispark." + own)
          .should()
          .dependOnClassesThat()
          .resideInAPackage(folder)
          .check(MAIN);
    }
  }

  @Test
  void onlyTheListOfMethodsNamesOne() {
    noClasses()
        .that()
        .resideOutsideOfPackages("equispark.method..", "equispark.script")
        .and()
        .doNotHaveSimpleName("Methods")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("equispark.method.paper", "equispark.method.cuttingplane")
        .check(MAIN);
  }

  @Test
  void theEngineKnowsNoTypeOfMember() {
    noClasses()
        .that()
        .resideInAPackage("equispark.engine..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("equispark.problem.*")
        .check(MAIN);
  }

  @Test
  void methodsKnowNothingOfSpark() {
    noClasses()
        .that()
        .resideInAnyPackage(
            "equispark.engine",
            "equispark.method..",
            "equispark.script",
            "equispark.run",
            "equispark.split")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("equispark.engine.spark")
        .check(MAIN);
  }

  @Test
  void onlyTheSparkEngineAndTheApiTouchSpark() {
    noClasses()
        .that()
        .resideOutsideOfPackages("equispark.engine.spark", "equispark.api", "equispark.client")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.apache.spark..", "scala..")
        .check(MAIN);
  }

  @Test
  void numericalLibrariesStayAtTheBottom() {
    noClasses()
        .that()
        .resideOutsideOfPackages("equispark.linalg", "equispark.qp", "equispark.api")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.ojalgo..", "org.nd4j..")
        .check(MAIN);
  }
}
