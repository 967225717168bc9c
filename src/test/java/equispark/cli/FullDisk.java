package equispark.cli;

import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.util.Progressable;

/** The Hadoop file system {@code quota:}, over local files. Like HDFS, it renames onto no file. */
public final class FullDisk extends RawLocalFileSystem {
  /** The bytes that can still be written. */
  static final AtomicLong ROOM = new AtomicLong();

  @Override
  public URI getUri() {
    return URI.create("quota:///");
  }

  @Override
  public boolean rename(org.apache.hadoop.fs.Path from, org.apache.hadoop.fs.Path to)
      throws IOException {
    return !exists(to) && super.rename(from, to);
  }

  @Override
  public FSDataOutputStream create(
      org.apache.hadoop.fs.Path path,
      boolean overwrite,
      int buffer,
      short copies,
      long block,
      Progressable progress)
      throws IOException {
    OutputStream file = super.create(path, overwrite, buffer, copies, block, progress);
    return new FSDataOutputStream(
        new java.io.FilterOutputStream(file) {
          @Override
          public void write(int value) throws IOException {
            if (ROOM.decrementAndGet() < 0) {
              throw new IOException("No space left on device");
            }
            file.write(value);
          }
        },
        null);
  }
}
