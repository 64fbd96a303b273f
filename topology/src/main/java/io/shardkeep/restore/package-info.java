/** Reading records back: into Kafka topics, or into a program. */
@NullMarked
package io.shardkeep.restore;

import org.jspecify.annotations.NullMarked;
