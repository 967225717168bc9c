package equispark.data;

import equispark.guard.BadInputException;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.input.XmlStreamReader;

/** Bytes to text. */
public final class TextDecoder {
  private TextDecoder() {}

  /**
   * In the encoding that a byte-order mark names, and else in UTF-8. Other bytes become U+FFFD,
   * which does no harm in a title or a comment, and is refused in a label. Lines end in a line feed
   * afterwards.
   */
  public static String decode(byte[] bytes) {
    try (Reader reader = XmlStreamReader.builder().setByteArray(bytes).get()) {
      return tidied(IOUtils.toString(reader)).replace("\r\n", "\n").replace('\r', '\n');
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Without the marks of files that were joined, or the Ctrl-Z that ends a DOS file. */
  static String tidied(String text) {
    if (text.indexOf('\0') >= 0) {
      throw new BadInputException("holds zero bytes, so it is not a text file in UTF-8");
    }
    return text.replace("\uFEFF", "").replace("\32", "");
  }
}
