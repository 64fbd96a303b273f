/** A real KRaft cluster in one JVM, whose brokers and disks can be made to fail. */
@NullMarked
package io.shardkeep.testkit;

import org.jspecify.annotations.NullMarked;
