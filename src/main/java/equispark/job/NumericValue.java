package equispark.job;

import equispark.data.Numbers;
import equispark.data.ParsedMatrix;
import equispark.guard.BadInputException;
import equispark.guard.Text;
import equispark.label.IndexSet;
import equispark.linalg.DenseMatrix;
import equispark.linalg.Matrix;
import equispark.linalg.SparseMatrix;
import equispark.linalg.SparseVector;
import equispark.linalg.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.DoublePredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The number, vector or matrix under one key: written in place, or in the file that it names. */
record NumericValue(Section section, String key) {

  private static final String DOUBT =
      "starts with the row 0, 1, ..., which may be data or the column numbers that pandas writes; "
          + "save it with header=False, or write 0.0 if it is data";

  double number() {
    if (!isScalar() && !(section.get(key) instanceof String)) {
      throw fault("must be a number");
    }
    return vector(new ExpectedSize(1, "a single number is expected"))[0];
  }

  /** Finite entries; a number stands for a vector filled with it. */
  double[] vector(ExpectedSize size) {
    double[] vector = entries(size);
    requireFinite(new DenseMatrix(vector.length, 1, vector));
    return vector;
  }

  /** The same without a pass over the zeros, if it is written by its indices. */
  SparseVector sparseVector(ExpectedSize size) {
    if (isIndexed()) {
      SparseMatrix row = indexed().read(OptionalInt.of(1), size.value());
      if (row.rows() == 1 && row.columns() == size.value()) {
        return row.row(0);
      }
    }
    return SparseVector.whole(vector(size));
  }

  /**
   * Whether the key is there, and not the empty matrix that MATLAB's users give for what they lack.
   */
  boolean isGiven() {
    if (!section.has(key) || isScalar() || isIndexed() || section.get(key) instanceof double[]) {
      return section.has(key) && !(section.get(key) instanceof double[] row && row.length == 0);
    }
    if (section.get(key) instanceof List<?> list) {
      return !list.isEmpty();
    }
    ParsedMatrix reading = read(isVector());
    return cells(reading.matrix()) > 0 || cells(accept(reading, false)) > 0;
  }

  /** A matrix's key starts with a capital. */
  private boolean isVector() {
    return !Character.isUpperCase(key.charAt(0));
  }

  private boolean isFile() {
    return !isScalar() && section.get(key) instanceof String text && !Literals.isLiteral(text);
  }

  /** Whether it is a text that looks like a formula, and is neither numbers nor a file's name. */
  boolean isFormula(Predicate<String> looks) {
    return section.has(key)
        && isFile()
        && !section.files(key).exists(section.text(key))
        && (looks.test(section.text(key)) || section.text(key).matches("[-+*/^().\\d\\s]+"));
  }

  /** Zero if the key is missing. */
  double[] vectorOrZero(ExpectedSize size) {
    return isGiven() ? vector(size) : new double[size.value()];
  }

  /** Entries that may be infinite. */
  double[] bounds(ExpectedSize size, double fallback) {
    return isGiven() ? entries(size) : Vectors.filled(size.value(), fallback);
  }

  /** Zero if the key is missing or 0. */
  Matrix square(ExpectedSize size) {
    int m = size.value();
    if (!isGiven() || (isScalar() && scalar() == 0)) {
      return SparseMatrix.zero(m, m);
    }
    ParsedMatrix reading = read(false, OptionalInt.of(m), m);
    Matrix matrix = accept(reading, reading.matrix().rows() == m + 1);
    if (matrix.rows() != m || matrix.columns() != m) {
      throw fault(
          "is "
              + matrix.rows()
              + " x "
              + matrix.columns()
              + ", but must be "
              + m
              + " x "
              + m
              + ": "
              + size.reason());
    }
    return requireFinite(matrix);
  }

  /** Any number of rows, one for each entry of the right-hand side. */
  Matrix rows(ExpectedSize size, NumericValue rightSide) {
    OptionalInt entries = rightSide.length();
    ParsedMatrix reading = read(false, entries, size.value());
    if (reading.doubtfulHeader() && entries.isEmpty()) {
      throw fault(DOUBT);
    }
    Matrix matrix = accept(reading, entries.orElse(0) == reading.matrix().rows() - 1);
    if (cells(matrix) == 0) {
      return SparseMatrix.zero(0, size.value());
    } else if (matrix.columns() != size.value()) {
      throw fault(
          "has " + Text.count(matrix.columns(), "column", "columns") + ", but " + size.reason());
    }
    return requireFinite(matrix);
  }

  /** Of any shape. A flat list is a column. */
  Matrix datum() {
    Matrix matrix = anyShape();
    if (isFile()) {
      compareLabels(read(false));
    }
    return matrix;
  }

  private Matrix anyShape() {
    if (isIndexed()) {
      return indexed().readBySize();
    }
    ParsedMatrix reading = read(false);
    if (reading.doubtfulHeader()) {
      throw fault(DOUBT);
    }
    Matrix matrix = require(settle(reading, false), Double::isNaN);
    return section.get(key) instanceof List<?> list
            && !list.isEmpty()
            && !(list.get(0) instanceof List)
            && matrix.rows() == 1
        ? matrix.transposed()
        : matrix;
  }

  /** Whether it is a file whose labels are to be matched with those of some sets. */
  boolean isLabelled(List<IndexSet> sets) {
    return isFile() && Sides.isLabelled(read(false), sets);
  }

  /** Over one set or two: by its labels if it has any, and else by position. */
  Matrix over(List<IndexSet> sets) {
    Matrix matrix = anyShape();
    try {
      return Sides.aligned(matrix, isFile() ? read(false).labels() : List.of(), sets);
    } catch (BadInputException e) {
      throw e.in(section.name(key) + (isFile() ? ": " + section.text(key) : ""));
    }
  }

  /** The length of a vector, if the value shows it beyond doubt. */
  OptionalInt length() {
    if (!section.has(key) || isScalar()) {
      return OptionalInt.empty();
    } else if (isIndexed()) {
      return indexed().width();
    }
    ParsedMatrix reading = read(true);
    return reading.doubtfulHeader()
        ? OptionalInt.empty()
        : OptionalInt.of((int) Math.min(Integer.MAX_VALUE, cells(reading.matrix())));
  }

  private static long cells(Matrix matrix) {
    return (long) matrix.rows() * matrix.columns();
  }

  private boolean isIndexed() {
    return section.get(key) instanceof Map;
  }

  private IndexedValues indexed() {
    return new IndexedValues(section.section(key));
  }

  /** The columns of a matrix, if the value shows them. */
  OptionalInt width() {
    return !section.has(key) || isScalar()
        ? OptionalInt.empty()
        : isIndexed() ? indexed().width() : OptionalInt.of(read(false).matrix().columns());
  }

  private double[] entries(ExpectedSize size) {
    if (isScalar()) {
      if (Double.isNaN(scalar())) {
        throw fault("is NaN");
      }
      return Vectors.filled(size.value(), scalar());
    }
    ParsedMatrix reading = read(true, OptionalInt.of(1), size.value());
    Matrix matrix =
        accept(
            reading,
            cells(reading.matrix()) != size.value()
                && (reading.matrix().rows() - 1) * reading.matrix().columns() == size.value());
    if (Math.min(matrix.rows(), matrix.columns()) > 1) {
      throw fault(
          "is a "
              + matrix.rows()
              + " x "
              + matrix.columns()
              + " matrix, but must be one row or one column");
    } else if (cells(matrix) != size.value()) {
      throw fault(
          "has " + Text.count(cells(matrix), "entry", "entries") + ", but " + size.reason());
    }
    return require(matrix, Double::isNaN).dense().data().clone();
  }

  boolean isScalar() {
    Object value = section.get(key);
    return value instanceof Number
        || (value instanceof String text
            && (!Double.isNaN(Literals.number(text)) || text.equalsIgnoreCase("nan")));
  }

  private double scalar() {
    return entry(section.get(key));
  }

  private ParsedMatrix read(boolean vector, OptionalInt height, int width) {
    return isIndexed() ? new ParsedMatrix(indexed().read(height, width)) : read(vector);
  }

  private ParsedMatrix read(boolean vector) {
    Object value = section.get(key);
    if (isScalar()) {
      return new ParsedMatrix(new DenseMatrix(1, 1, new double[] {scalar()}));
    }
    Optional<List<List<String>>> written = Literals.rows(value);
    if (written.isPresent()) {
      return new ParsedMatrix(
          written.get().isEmpty() ? DenseMatrix.zero(0, 0) : matrix(written.get()));
    } else if (value instanceof String reference) {
      if (reference.matches("(?s)\\s*\\[\\s*\\[.*")) {
        throw fault(
            "has brackets within brackets in a text; write \"[1 2; 3 4]\", or [[1, 2], [3, 4]] without quotes");
      }
      DataFiles files = section.files(key);
      try {
        return files.read(reference, vector);
      } catch (BadInputException e) {
        throw e.in(section.name(key));
      }
    } else if (value instanceof List<?> list
        && !list.isEmpty()
        && (list.get(0) instanceof List || list.get(0) instanceof double[])) {
      return new ParsedMatrix(matrix(list));
    }
    double[] row = row(value);
    return new ParsedMatrix(new DenseMatrix(Math.min(1, row.length), row.length, row));
  }

  /** For a matrix that goes by position. */
  private Matrix accept(ParsedMatrix reading, boolean headerFits) {
    if (isFile()) {
      compareLabels(reading);
    }
    return settle(reading, headerFits);
  }

  private void compareLabels(ParsedMatrix reading) {
    try {
      section.files(key).compareLabels(section.text(key), reading.labels());
    } catch (BadInputException e) {
      throw e.in(section.name(key));
    }
  }

  /** Settles the header's doubt, and records the file. */
  private Matrix settle(ParsedMatrix reading, boolean headerFits) {
    ParsedMatrix settled;
    try {
      settled = reading.settled(headerFits);
    } catch (BadInputException e) {
      throw e.in(section.name(key) + ": " + section.text(key));
    }
    if (isFile() && section.get(key) instanceof String reference) {
      if (!settled.skipped().isEmpty()) {
        section
            .files(key)
            .tell(
                section.name(key)
                    + ": "
                    + reference
                    + ": read as "
                    + settled.matrix().rows()
                    + " x "
                    + settled.matrix().columns()
                    + ", skipping "
                    + settled.skipped());
      }
      settled
          .notes()
          .forEach(
              note -> section.files(key).note(section.name(key) + ": " + reference + ": " + note));

      section.files(key).resolveLater(section, key);
    }
    return settled.matrix();
  }

  private DenseMatrix matrix(List<?> list) {
    double[] first = row(list.get(0));

    List<double[]> rows = new ArrayList<>();
    for (Object item : list) {
      double[] row = rows.isEmpty() ? first : row(item);
      if (row.length != first.length) {
        throw fault(
            "row "
                + (rows.size() + 1)
                + " has "
                + Text.count(row.length, "entry", "entries")
                + ", but row 1 has "
                + first.length);
      }
      rows.add(row);
    }
    return DenseMatrix.ofRows(rows, first.length);
  }

  private double[] row(@Nullable Object value) {
    if (value instanceof double[] row) {
      return row;
    } else if (value instanceof List<?> list) {
      return Literals.rows(list)
          .filter(rows -> rows.size() == 1)
          .<List<?>>map(rows -> rows.get(0))
          .orElse(list)
          .stream()
          .mapToDouble(this::entry)
          .toArray();
    }
    throw fault("must be a number, a list of numbers, a list of rows or a file name");
  }

  private double entry(@Nullable Object value) {
    if (value instanceof Number number) {
      return number.doubleValue();
    } else if (value instanceof List || value instanceof Map) {
      throw fault("has a list or an object where a number belongs");
    }
    String text = String.valueOf(value).strip();
    double number = Literals.number(text);
    if (Double.isNaN(number) && !text.equalsIgnoreCase("nan")) {
      throw fault(
          "has "
              + Numbers.quote(text)
              + " where a number belongs"
              + (text.matches("(?s).*\\d.*[\\s;].*\\d.*")
                  ? "; put a comma between numbers, or a whole MATLAB matrix in double quotes"
                  : ""));
    }
    return number;
  }

  private Matrix requireFinite(Matrix matrix) {
    return Vectors.isFinite(matrix.data())
        ? matrix
        : require(matrix, value -> !Double.isFinite(value));
  }

  private Matrix require(Matrix matrix, DoublePredicate bad) {
    for (int at = 0; at < matrix.data().length; at++) {
      if (bad.test(matrix.data()[at])) {
        int row = matrix instanceof SparseMatrix sparse ? rowOf(sparse, at) : at % matrix.rows();
        int column =
            matrix instanceof SparseMatrix sparse ? sparse.indices()[at] : at / matrix.rows();
        String place =
            Math.min(matrix.rows(), matrix.columns()) == 1
                ? "entry " + (row + column + 1)
                : "row " + (row + 1) + ", column " + (column + 1);
        throw fault(place + " is " + matrix.data()[at] + ", but must be a finite number");
      }
    }
    return matrix;
  }

  private static int rowOf(SparseMatrix matrix, int at) {
    return Vectors.where(matrix.rows(), i -> matrix.starts()[i + 1] > at)[0];
  }

  private BadInputException fault(String cause) {
    return section.fault(key, isFile() ? section.get(key) + ": " + cause : cause);
  }
}
