package equispark.table;

import equispark.label.Label;
import equispark.label.LabelType;
import java.math.BigDecimal;
import java.math.RoundingMode;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeUnit;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.apache.parquet.schema.Types;

/** A column of labels in Parquet, in the type in which they came. */
record ParquetLabels(String name, LabelType type) {
  private static final int DAY_SECONDS = 86_400;

  Type field() {
    return switch (type.form()) {
      case TEXT -> field(PrimitiveTypeName.BINARY, LogicalTypeAnnotation.stringType());
      case WHOLE -> Types.required(PrimitiveTypeName.INT64).named(name);
      case SINGLE -> Types.required(PrimitiveTypeName.FLOAT).named(name);
      case REAL -> Types.required(PrimitiveTypeName.DOUBLE).named(name);
      case DECIMAL ->
          field(
              PrimitiveTypeName.BINARY,
              LogicalTypeAnnotation.decimalType(type.scale(), LabelType.MOST_DIGITS));
      case DATE -> field(PrimitiveTypeName.INT32, LogicalTypeAnnotation.dateType());
      case TIME ->
          field(
              PrimitiveTypeName.INT64, LogicalTypeAnnotation.timestampType(false, TimeUnit.MICROS));
      case INSTANT ->
          field(
              PrimitiveTypeName.INT64, LogicalTypeAnnotation.timestampType(true, TimeUnit.MICROS));
    };
  }

  private Type field(PrimitiveTypeName stored, LogicalTypeAnnotation meaning) {
    return Types.required(stored).as(meaning).named(name);
  }

  void add(Group row, int field, String label) {
    switch (type.form()) {
      case WHOLE -> row.add(field, Long.parseLong(label));
      case SINGLE -> row.add(field, Float.parseFloat(label));
      case REAL -> row.add(field, Double.parseDouble(label));
      case DECIMAL ->
          row.add(
              field,
              Binary.fromConstantByteArray(
                  new BigDecimal(label)
                      .setScale(type.scale(), RoundingMode.UNNECESSARY)
                      .unscaledValue()
                      .toByteArray()));
      case DATE -> row.add(field, (int) (Label.value(label).longValue() / DAY_SECONDS));
      case TIME, INSTANT -> row.add(field, Label.value(label).movePointRight(6).longValue());
      default -> row.add(field, label);
    }
  }
}
