package io.shardkeep.storage.internal.file;

import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** Replaces a file so that a crash or a power cut leaves the old one or the new one. */
final class DurableFile {
  /** The JDK copies each transfer through a native buffer of its size, and keeps that buffer. */
  static final int SLICE = 256 << 10;

  private DurableFile() {}

  static void write(Path file, List<byte[]> parts) throws IOException {
    Path draft =
        file.resolveSibling(
            file.getFileName()
                + "."
                + Long.toHexString(ThreadLocalRandom.current().nextLong())
                + ".tmp");
    try {
      try (FileChannel out =
          FileChannel.open(draft, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
        for (byte[] part : parts) {
          for (int done = 0; done < part.length; ) {
            done += out.write(ByteBuffer.wrap(part, done, Math.min(SLICE, part.length - done)));
          }
        }
        out.force(true);
      }
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      try {
        Files.deleteIfExists(draft);
      } catch (IOException again) {
        e.addSuppressed(again);
      }
      throw e;
    }
    syncDirectory(file.getParent());
  }

  /** Makes a directory's entries durable. Windows cannot open a directory. */
  static void syncDirectory(@Nullable Path directory) throws IOException {
    if (directory != null && File.separatorChar == '/') {
      try (FileChannel entries = FileChannel.open(directory, StandardOpenOption.READ)) {
        entries.force(true);
      }
    }
  }
}
