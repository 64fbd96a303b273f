/** A loopback stand-in for Confluent Schema Registry. */
@NullMarked
package io.shardkeep.testkit.registry;

import org.jspecify.annotations.NullMarked;
