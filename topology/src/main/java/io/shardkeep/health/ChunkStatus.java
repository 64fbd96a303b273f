package io.shardkeep.health;

/**
 * One chunk's current home.
 *
 * @param volume the topic, directory or key prefix; empty if the chunk has no home
 * @param broker empty outside Kafka
 * @param detail why it is not online
 * @param missingStripes stripes whose copy of this chunk cannot be read now
 */
public record ChunkStatus(
    int chunk,
    String store,
    String volume,
    String broker,
    String rack,
    State state,
    String detail,
    long missingStripes) {
  /** Whether a chunk's home can be used. */
  public enum State {
    ONLINE,
    READ_ONLY,
    /** It may come back: a dead broker, an unmounted disk. */
    UNREACHABLE,
    /** Deleted, or replaced by another of its name. */
    GONE
  }
}
