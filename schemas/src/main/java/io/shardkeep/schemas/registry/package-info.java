/**
 * Confluent Schema Registry without Confluent's jars: a client, snapshots of a registry, their
 * import into another, and decoding from a snapshot alone. Nothing here needs Kafka.
 */
@NullMarked
package io.shardkeep.schemas.registry;

import org.jspecify.annotations.NullMarked;
