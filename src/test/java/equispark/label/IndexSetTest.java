package equispark.label;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import equispark.engine.Written;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which labels match. */
class IndexSetTest {
  private static IndexSet set(String labels) {
    return new IndexSet("s", List.of(labels.split(";")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          1.1;1.10                                            | 1.10                      | 1
          7;007                                               | 007                       | 1
          6;7                                                 | 7.0                       | 1
          123456789012345678901;123456789012345678902         | 123456789012345678902.00  | 1
          2025-03-01 23:00:00;2025-03-02 00:00:00             | 2025-03-02                | 1
          2025-03-01 23:00:00;2025-03-02 00:00:00             | 2025-03-01T23:00          | 0
          2025-10-26 02:00:00+02:00;2025-10-26 02:00:00+01:00 | 2025-10-26T01:00:00.000Z  | 1
          2025-10-26 01:00:00+02:00;2025-10-26 03:00:00+01:00 | 2025-10-26 01:00          | 0
          2025-10-26 01:00;2025-10-26 03:00                   | 2025-10-26 03:00:00+0100  | 1
          a;-b                                                | '-b                       | 1
          """)
  void aLabelMatchesAsTypedOrElseByItsValue(String labels, String label, int place) {
    assertThat(set(labels).place(label)).isEqualTo(place);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1.1;1.10                                            | 1.100                     | equals several labels
          2025-10-26 02:00:00+02:00;2025-10-26 02:00:00+01:00 | 2025-10-26 02:00          | equals several labels
          2025-03-01 22:00;2025-03-01 23:00                   | 2025-03-01T22:00:00Z      | give both a time zone
          2025-03-01 22:00+01:00                              | 2025-03-01 22:00+02:00    | is no label
          7;8                                                 | 007                       | is no label
          2025-03-01                                          | 2025-02-29                | is no label
          """)
  void aLabelInDoubtIsRefused(String labels, String label, String cause) {
    assertThatThrownBy(() -> set(labels).place(label)).hasMessageContaining(cause);
  }

  @Test
  void aCountHasOnlyItsWholeNumbers() {
    assertThat(Stream.of("1", "3.0", "0", "4", "1.5", "01", "a").map(new IndexSet("s", 3)::find))
        .containsExactly(0, 2, -1, -1, -1, -1, -1);
  }

  @Test
  void aLabelKeepsItsSpellingAndItsFingerprintDoesNot() {
    assertThat(
            Stream.of(new Written(1.1, "1.10"), 0.1f, 2.0, new BigDecimal("2.50"), "1.10")
                .map(Label::of))
        .extracting(label -> label.text() + " " + label.stored())
        .containsExactly("1.10 1.1", "0.1 0.10000000149011612", "2 2", "2.5 2.5", "1.10 1.10");
  }

  @Test
  void numbersAndTimesHaveAnOrder() {
    assertThat(order("12;2;-1.5")).containsExactly(2, 1, 0);
    assertThat(order("2025-10-26 02:00+01:00;2025-10-26 02:30+02:00")).containsExactly(1, 0);
    assertThat(order("b;a")).isEmpty();
    assertThat(order("2025-01-01;7")).isEmpty();
  }

  private static int[] order(String labels) {
    return Label.order(Stream.of(labels.split(";")).map(Label::of).toList()).orElse(new int[0]);
  }
}
