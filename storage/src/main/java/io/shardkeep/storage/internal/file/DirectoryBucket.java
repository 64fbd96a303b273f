package io.shardkeep.storage.internal.file;

import static java.util.Objects.requireNonNull;

import io.shardkeep.storage.internal.object.Bucket;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A directory as a bucket. */
final class DirectoryBucket implements Bucket {
  private static final int PAGE = 1000;
  private static final int KEY_PARTS = 3;
  private static final long MIN_FREE_BYTES = 1 << 20;

  private final Path root;

  DirectoryBucket(Path root) {
    this.root = root;
  }

  @Override
  public void prepare() throws IOException {
    Path existing = root;
    while (!Files.exists(existing) && existing.getParent() != null) {
      existing = existing.getParent();
    }
    try {
      if (!Files.isDirectory(root)) {
        Files.createDirectories(root);
      }
      for (Path made = root; !made.equals(existing); made = requireNonNull(made.getParent())) {
        DurableFile.syncDirectory(made.getParent());
      }
    } catch (IOException e) {
      throw explain(e);
    }
  }

  @Override
  public void put(String key, List<byte[]> parts) throws IOException {
    Path file = root.resolve(key);
    try {
      try {
        put(file, parts);
      } catch (NoSuchFileException e) {
        // A trim may have removed the folder while it was empty.
        put(file, parts);
      }
    } catch (IOException e) {
      throw explain(e);
    }
  }

  private void put(Path file, List<byte[]> parts) throws IOException {
    Path folder = requireNonNull(file.getParent());
    if (!folder.equals(root)) {
      try {
        Files.createDirectory(folder);
      } catch (FileAlreadyExistsException e) {
        // Whoever made it may not have synced it yet, so that is done either way.
      }
      DurableFile.syncDirectory(folder.getParent());
    }
    DurableFile.write(file, parts);
  }

  @Override
  public Optional<byte[]> read(String key, long offset, int length) throws IOException {
    try (FileChannel in = FileChannel.open(root.resolve(key), StandardOpenOption.READ)) {
      return Optional.of(read(in, offset, (int) Math.max(0, Math.min(length, in.size() - offset))));
    } catch (NoSuchFileException e) {
      return Optional.empty();
    } catch (IOException e) {
      throw explain(e);
    }
  }

  private static byte[] read(FileChannel in, long offset, int length) throws IOException {
    byte[] bytes = new byte[length];
    int done = 0;
    try {
      while (done < length) {
        int count =
            in.read(
                ByteBuffer.wrap(bytes, done, Math.min(DurableFile.SLICE, length - done)),
                offset + done);
        if (count < 0) {
          break;
        }
        done += count;
      }
    } catch (ClosedChannelException e) {
      throw e;
    } catch (IOException e) {
      // The file opened, so the disk answers: this is a bad sector, and costs only these rows.
    }
    return done == length ? bytes : Arrays.copyOf(bytes, done);
  }

  @Override
  public boolean exists(String key) throws IOException {
    return attributes(root.resolve(key)).isPresent();
  }

  /** Unlike {@link Files#exists}, this does not take a failing disk for a missing file. */
  private static Optional<BasicFileAttributes> attributes(Path path) throws IOException {
    try {
      return Optional.of(Files.readAttributes(path, BasicFileAttributes.class));
    } catch (NoSuchFileException e) {
      return Optional.empty();
    } catch (IOException e) {
      throw explain(e);
    }
  }

  @Override
  public Optional<String> unwritable(String folder) {
    Path path = root.resolve(folder);
    if (!Files.isWritable(path)) {
      return Optional.of("the directory is read-only");
    }
    // Some network file systems report no sizes at all.
    boolean full =
        path.toFile().getTotalSpace() > 0 && path.toFile().getUsableSpace() < MIN_FREE_BYTES;
    return full ? Optional.of("the disk is full") : Optional.empty();
  }

  @Override
  public Page<String> folders(String prefix) throws IOException {
    return new Page<>(
        children(root).stream()
            .filter(name -> name.startsWith(prefix) && Files.isDirectory(root.resolve(name)))
            .toList(),
        null);
  }

  @Override
  public Page<Item> list(String folder) throws IOException {
    return page(new ArrayDeque<>(List.of(folder)));
  }

  private Page<Item> page(Deque<String> unvisited) throws IOException {
    List<Item> items = new ArrayList<>();
    for (int visited = 0; visited < PAGE && !unvisited.isEmpty(); visited++) {
      String key = unvisited.pop();
      Optional<BasicFileAttributes> found = attributes(root.resolve(key));
      if (found.isPresent() && found.get().isRegularFile()) {
        items.add(new Item(key, found.get().size()));
      } else if (found.isPresent()
          && found.get().isDirectory()
          && key.split("/", -1).length < KEY_PARTS) {
        children(root.resolve(key)).forEach(name -> unvisited.push(key + "/" + name));
      }
    }
    return new Page<>(items, unvisited.isEmpty() ? null : () -> page(unvisited));
  }

  /** Only names that could be part of a key, which leaves out an unreadable lost+found. */
  private static List<String> children(Path folder) throws IOException {
    try (Stream<Path> entries = Files.list(folder)) {
      return entries
          .map(entry -> entry.getFileName().toString())
          .filter(Pattern.compile("[A-Za-z0-9._-]+").asMatchPredicate())
          .sorted(Comparator.reverseOrder())
          .toList();
    } catch (NoSuchFileException e) {
      return List.of();
    } catch (UncheckedIOException e) {
      throw explain(requireNonNull(e.getCause()));
    } catch (IOException e) {
      throw explain(e);
    }
  }

  @Override
  public void delete(List<String> keys) throws IOException {
    Set<Path> folders = new TreeSet<>(Comparator.<Path>reverseOrder());
    try {
      for (String key : keys) {
        Files.deleteIfExists(root.resolve(key));
        for (Path above = Path.of(key).getParent(); above != null; above = above.getParent()) {
          folders.add(root.resolve(above));
        }
      }
    } catch (IOException e) {
      throw explain(e);
    }
    for (Path folder : folders) {
      if (Files.isDirectory(folder, LinkOption.NOFOLLOW_LINKS)) {
        // This fails, as it should, for a folder that is not empty or is a mount point.
        var unused = folder.toFile().delete();
      }
    }
  }

  static IOException explain(IOException e) {
    String why;
    if (e instanceof AccessDeniedException) {
      why = "permission denied. Let this user read and write the directory.";
    } else if (e instanceof NoSuchFileException) {
      why = "the directory is gone. Mount the disk, or run repair.";
    } else if (e instanceof FileAlreadyExistsException || e instanceof NotDirectoryException) {
      why = "a file is where a directory should be. Move it, or choose another path.";
    } else {
      why =
          (e instanceof FileSystemException named ? named.getReason() : e.getMessage())
              + ". Check the path, the disk and its free space.";
    }
    return new IOException(why, e);
  }

  @Override
  public void close() {}
}
