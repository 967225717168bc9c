package equispark.output;

import equispark.guard.BadInputException;
import equispark.linalg.SparseVector;
import equispark.method.Iteration;
import equispark.method.MemberCut;
import equispark.problem.Cut;
import equispark.run.Checkpoint;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.zip.CRC32;

/**
 * The bytes of a checkpoint.
 *
 * <p>Format 2, big-endian: the text {@code EQUISPARK}, the format, the other fields of {@link
 * Checkpoint} in order, and a CRC-32 of everything before it. A vector is its length and its
 * entries, and an absent number is stored as NaN. A cut's normal is the count of its indices, or −1
 * if it is whole, then those and its values. Format 1 has whole normals only, no equalities, and
 * fingerprints that count every zero of a sparse matrix.
 */
public final class CheckpointFormat {
  private static final int FORMAT = 2;

  /**
   * Format 2, and then the count of a script's names that last, each with its vector. Others do not
   * need it.
   */
  private static final int WITH_NAMES = 3;

  private static final String MAGIC = "EQUISPARK";

  private CheckpointFormat() {}

  static byte[] encode(Checkpoint state) {
    Iteration.Memory memory = state.memory();
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (DataOutputStream out = new DataOutputStream(bytes)) {
      out.writeUTF(MAGIC);
      out.writeInt(memory.lasting().isEmpty() ? FORMAT : WITH_NAMES);
      out.writeLong(state.problem());
      out.writeLong(state.parameters());
      out.writeLong(state.iteration());
      out.writeLong(state.rounds());
      out.writeDouble(state.seconds());
      write(out, state.x());
      out.writeDouble(Objects.requireNonNullElse(memory.adaptiveRho(), Double.NaN));
      out.writeInt(memory.cuts().size());
      for (MemberCut offer : memory.cuts()) {
        write(out, offer.cut().normal());
        out.writeDouble(offer.cut().offset());
        out.writeBoolean(offer.cut().equality());
        out.writeDouble(offer.cut().tilt());
        write(out, offer.cut().anchor());
        out.writeUTF(offer.member());
        out.writeBoolean(offer.ofMap());
      }
      if (!memory.lasting().isEmpty()) {
        out.writeInt(memory.lasting().size());
        for (Map.Entry<String, double[]> name : memory.lasting().entrySet()) {
          out.writeUTF(name.getKey());
          write(out, name.getValue());
        }
      }
      out.writeInt(checksum(bytes.toByteArray(), bytes.size()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /**
   * The checkpoint in some bytes, or none if they are cut short or damaged.
   *
   * @throws BadInputException if they are whole, but of a later format
   */
  public static Optional<Checkpoint> decode(byte[] bytes) {
    int length = bytes.length - Integer.BYTES;
    if (length <= MAGIC.length()
        || ByteBuffer.wrap(bytes).getInt(length) != checksum(bytes, length)) {
      return Optional.empty();
    }
    try (DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes))) {
      if (!in.readUTF().equals(MAGIC)) {
        return Optional.empty();
      }
      int format = in.readInt();
      if (format < 1 || format > WITH_NAMES) {
        throw new BadInputException("has format " + format + ", which only a later release reads");
      }
      long[] n = {in.readLong(), in.readLong(), in.readLong(), in.readLong()};
      double seconds = in.readDouble();
      double[] x = vector(in);
      Iteration.Memory memory = memory(in, format, x.length);
      return Optional.of(new Checkpoint(format, n[0], n[1], n[2], n[3], seconds, x, memory));
    } catch (IOException malformed) {
      return Optional.empty();
    }
  }

  private static Iteration.Memory memory(DataInputStream in, int format, int dimension)
      throws IOException {
    double adaptiveRho = in.readDouble();
    List<MemberCut> cuts = new ArrayList<>();
    for (int left = in.readInt(); left > 0; left--) {
      SparseVector normal =
          format == 1 ? SparseVector.whole(vector(in)).compact() : normal(in, dimension);
      double offset = in.readDouble();
      boolean equality = format > 1 && in.readBoolean();
      Cut cut = new Cut(normal, offset, equality, in.readDouble(), vector(in));
      String member = in.readUTF();
      // In format 1 the flag tells whether the cut is proved, and one that is not is of no use.
      boolean flag = in.readBoolean();
      if (format > 1 || flag) {
        cuts.add(new MemberCut(cut, member, format == 1 ? member.startsWith("maps") : flag));
      }
    }
    Map<String, double[]> lasting = new LinkedHashMap<>();
    for (int left = format == WITH_NAMES ? in.readInt() : 0; left > 0; left--) {
      lasting.put(in.readUTF(), vector(in));
    }
    return new Iteration.Memory(Double.isNaN(adaptiveRho) ? null : adaptiveRho, cuts, lasting);
  }

  private static void write(DataOutputStream out, double[] vector) throws IOException {
    out.writeInt(vector.length);
    for (double value : vector) {
      out.writeDouble(value);
    }
  }

  private static void write(DataOutputStream out, SparseVector normal) throws IOException {
    int[] indices = normal.indices();
    out.writeInt(indices == null ? -1 : indices.length);
    for (int index : indices == null ? new int[0] : indices) {
      out.writeInt(index);
    }
    write(out, normal.values());
  }

  private static SparseVector normal(DataInputStream in, int dimension) throws IOException {
    int count = in.readInt();
    if (count > dimension) {
      throw new EOFException();
    }
    int[] indices = new int[Math.max(0, count)];
    for (int at = 0; at < count; at++) {
      indices[at] = in.readInt();
    }
    return new SparseVector(dimension, count < 0 ? null : indices, vector(in));
  }

  private static double[] vector(DataInputStream in) throws IOException {
    int length = in.readInt();
    if (length < 0 || length > in.available() / Double.BYTES) {
      throw new EOFException();
    }
    double[] vector = new double[length];
    for (int i = 0; i < length; i++) {
      vector[i] = in.readDouble();
    }
    return vector;
  }

  private static int checksum(byte[] bytes, int length) {
    CRC32 crc = new CRC32();
    crc.update(bytes, 0, length);
    return (int) crc.getValue();
  }
}
