package equispark.data;

import equispark.guard.BadInputException;
import equispark.guard.Text;
import equispark.linalg.DenseMatrix;
import equispark.linalg.Matrix;
import java.util.List;
import java.util.stream.Stream;

/**
 * What a file holds.
 *
 * @param header what the first row may be, besides data; only the shape that is wanted can tell
 * @param notes what the user should hear of
 * @param skipped the lines and columns that are no part of the matrix, or empty
 * @param labels those of the rows and those of the columns, as far as the file has them
 */
public record ParsedMatrix(
    Matrix matrix, Header header, List<String> notes, String skipped, List<List<String>> labels) {
  /** A doubt about the first row. */
  public enum Header {
    NONE,
    /** 0, 1, 2, …, the column numbers that pandas writes. */
    NUMBERS,
    /** Years, or periods from 1 beside a label. */
    PERIODS
  }

  public ParsedMatrix(Matrix matrix) {
    this(matrix, Header.NONE, List.of(), "", List.of());
  }

  /** Whether the first row may be pandas' column numbers. */
  public boolean doubtfulHeader() {
    return header == Header.NUMBERS;
  }

  ParsedMatrix noting(String note) {
    return new ParsedMatrix(
        matrix, header, Stream.concat(notes.stream(), Stream.of(note)).toList(), skipped, labels);
  }

  /** With a doubtful first row taken as a header if that fits. Years are not taken for data. */
  public ParsedMatrix settled(boolean headerFits) {
    if (header == Header.PERIODS && !headerFits) {
      String first = Text.number(matrix.get(0, 0));
      throw new BadInputException(
          "its first row, from "
              + first
              + " on, may be data or name the columns; start the line with \"# \" if it is a header, or write "
              + first
              + ".0 if it is data");
    } else if (header == Header.NONE || !headerFits) {
      return this;
    }
    return new ParsedMatrix(
            DenseMatrix.of(matrix.rows() - 1, matrix.columns(), (i, j) -> matrix.get(i + 1, j)),
            Header.NONE,
            notes,
            skipped.isEmpty() ? "its first row" : skipped + ", its first row",
            labels)
        .noting(
            "its first row was taken for "
                + (doubtfulHeader() ? "the column numbers that pandas writes" : "a header"));
  }
}
