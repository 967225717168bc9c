package equispark.data;

import equispark.guard.BadInputException;
import equispark.guard.Limits;
import equispark.guard.Text;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The lines of a text in UTF-8, read as a stream. Lines that a quoted cell runs over are one
 * record. What a record holds depends on nothing before it, so a reader may begin at any of them.
 */
public final class Records implements Closeable {
  /** A quotation mark that stays open for longer is a stray one. */
  private static final int MOST_LINES = 1000;

  private static final String SEPARATORS = ",;\t|";

  /**
   * One record.
   *
   * @param number of its first line, from 1
   * @param offset of its first byte
   */
  public record Entry(long number, long offset, String text) {}

  private enum Quotes {
    CLOSED,
    OPEN,
    STRAY
  }

  private final InputStream in;
  private final boolean quoted;
  private final ArrayDeque<Entry> ahead = new ArrayDeque<>();
  private byte[] buffer = new byte[1 << 16];
  private int start;
  private int end;

  /** Of the buffer's first byte. */
  private long offset;

  private long number;

  /**
   * From a stream that stands at the start of a line.
   *
   * @param quoted whether cells may be in quotes, as in CSV
   */
  public Records(InputStream in, long offset, long number, boolean quoted) {
    this.in = in;
    this.offset = offset;
    this.number = number;
    this.quoted = quoted;
  }

  /** The next record, or null at the end. */
  public @Nullable Entry next() {
    Entry first = line();
    if (first == null
        || !quoted
        || first.text.indexOf('"') < 0
        || first.text.startsWith("# ")
        || quotes(first.text) != Quotes.OPEN) {
      return first;
    }
    ArrayDeque<Entry> taken = new ArrayDeque<>();
    StringBuilder text = new StringBuilder(first.text);
    Quotes state = Quotes.OPEN;
    while (state == Quotes.OPEN && taken.size() < MOST_LINES) {
      Entry more = line();
      if (more == null) {
        break;
      }
      taken.push(more);
      text.append('\n').append(more.text);
      state = more.text.indexOf('"') < 0 ? state : quotes(text.toString());
    }
    if (state == Quotes.CLOSED) {
      return new Entry(first.number, first.offset, text.toString());
    }
    taken.forEach(ahead::push);
    return first;
  }

  /** A quotation mark alone in its cell is a ditto mark, and opens nothing. */
  private static Quotes quotes(String text) {
    boolean cellStart = true;
    for (int at = 0; at < text.length(); at++) {
      char c = text.charAt(at);
      if (c == '"' && cellStart) {
        int close = text.indexOf('"', at + 1);
        if (close < 0 && endsCell(text, at + 1)) {
          return Quotes.STRAY;
        }
        while (close >= 0 && text.startsWith("\"", close + 1)) {
          close = text.indexOf('"', close + 2);
        }
        if (close < 0 || !(endsCell(text, close + 1) || text.charAt(close + 1) == ' ')) {
          return close < 0 ? Quotes.OPEN : Quotes.STRAY;
        }
        at = close;
      }
      cellStart = SEPARATORS.indexOf(c) >= 0 || (cellStart && c == ' ');
    }
    return Quotes.CLOSED;
  }

  private static boolean endsCell(String text, int at) {
    return at == text.length() || SEPARATORS.indexOf(text.charAt(at)) >= 0;
  }

  private @Nullable Entry line() {
    if (!ahead.isEmpty()) {
      return ahead.pop();
    }
    int length = 0;

    while (start + length < end || fill()) {
      byte next = buffer[start + length];
      if (next == '\n' || next == '\r') {
        break;
      }
      length++;
    }
    if (start == end) {
      return null;
    }
    Entry line =
        new Entry(
            number++,
            offset + start,
            TextDecoder.tidied(new String(buffer, start, length, StandardCharsets.UTF_8)));
    start += length;
    if (start < end && buffer[start++] == '\r' && (start < end || fill())) {
      start += buffer[start] == '\n' ? 1 : 0;
    }
    return line;
  }

  /** Reads on, and tells whether there was more. */
  private boolean fill() {
    if (start == 0 && end == buffer.length) {
      BadInputException.require(
          end < Limits.fileBytes() / 2,
          "line " + number,
          "is longer than the limit of " + Text.bytes(Limits.fileBytes() / 2.0));
      buffer = Arrays.copyOf(buffer, 2 * end);
    }
    System.arraycopy(buffer, start, buffer, 0, end - start);
    offset += start;
    end -= start;
    start = 0;
    try {
      int read = in.read(buffer, end, buffer.length - end);
      end += Math.max(0, read);
      return read > 0;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
