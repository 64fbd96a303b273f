package io.shardkeep.testkit;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.zip.CRC32C;
import org.apache.kafka.common.record.internal.MemoryRecords;
import org.apache.kafka.common.record.internal.RecordBatch;

/** One replica's segment files, and the damage that a disk can do to them. */
record PartitionFiles(Path directory) {
  // A batch: base offset (8), length (4), epoch (4), magic (1), CRC32C (4) of all that follows.
  private static final int LENGTH_AT = 8;
  private static final int CRC_AT = 17;
  private static final int CHECKED_FROM = 21;
  private static final int RECORDS_FROM = 61;

  private record Batch(Path segment, long position, ByteBuffer bytes) {
    RecordBatch parse() {
      return MemoryRecords.readableRecords(bytes.duplicate()).batches().iterator().next();
    }
  }

  long bytes() {
    return segments().stream().mapToLong(segment -> segment.toFile().length()).sum();
  }

  @SuppressWarnings("ByteBufferBackingArray") // find() wraps a whole array.
  void flipByte(long offset, boolean fixChecksum) {
    Batch batch = find(offset);
    byte[] bytes = batch.bytes.array();
    int at = middleOfValue(batch, offset);
    bytes[at] = (byte) ~bytes[at];
    if (fixChecksum) {
      CRC32C crc = new CRC32C();
      crc.update(bytes, CHECKED_FROM, bytes.length - CHECKED_FROM);
      batch.bytes.putInt(CRC_AT, (int) crc.getValue());
    }
    try (FileChannel file = FileChannel.open(batch.segment, StandardOpenOption.WRITE)) {
      file.write(ByteBuffer.wrap(bytes, at, 1), batch.position + at);
      file.write(ByteBuffer.wrap(bytes, CRC_AT, Integer.BYTES), batch.position + CRC_AT);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The first offset of the batch that holds this one. */
  long batchStart(long offset) {
    return find(offset).parse().baseOffset();
  }

  /** Drops the batch that holds the offset and all later ones. The broker must be stopped. */
  void cut(long offset) {
    Batch batch = find(offset);
    try (FileChannel file = FileChannel.open(batch.segment, StandardOpenOption.WRITE)) {
      file.truncate(batch.position);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    // Names are zero-padded offsets. The broker rebuilds the indexes and producer state it misses.
    String base = batch.segment.getFileName().toString().replace(".log", "");
    for (Path file : ClusterDirectory.list(directory)) {
      String name = file.getFileName().toString();
      if (name.matches("\\d{20}\\..*") && name.compareTo(base) > 0 && !file.equals(batch.segment)) {
        ClusterDirectory.delete(file);
      }
    }
  }

  private int middleOfValue(Batch batch, long offset) {
    RecordBatch parsed = batch.parse();
    if (parsed.isCompressed()) {
      return (RECORDS_FROM + batch.bytes.capacity()) / 2;
    }
    for (var record : parsed) {
      if (record.offset() == offset && record.valueSize() > 0) {
        ByteBuffer value = record.value();
        @SuppressWarnings("ByteBufferBackingArray") // The value is a view of the batch's array.
        int start = value.arrayOffset() + value.position();
        return start + record.valueSize() / 2;
      }
    }
    throw new IllegalArgumentException(
        directory.getFileName() + " has no value at offset " + offset + ".");
  }

  private Batch find(long offset) {
    for (Path segment : segments()) {
      try (var file = new RandomAccessFile(segment.toFile(), "r")) {
        for (long position = 0; position + RECORDS_FROM <= file.length(); ) {
          file.seek(position);
          long first = file.readLong();
          int size = LENGTH_AT + Integer.BYTES + file.readInt();
          file.seek(position + CHECKED_FROM + Short.BYTES);
          if (first <= offset && offset <= first + file.readInt()) {
            byte[] bytes = new byte[size];
            file.seek(position);
            file.readFully(bytes);
            return new Batch(segment, position, ByteBuffer.wrap(bytes));
          }
          position += size;
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    throw new IllegalArgumentException(
        directory.getFileName() + " has no record at offset " + offset + ".");
  }

  private List<Path> segments() {
    return ClusterDirectory.list(directory).stream()
        .filter(file -> file.toString().endsWith(".log"))
        .toList();
  }
}
