/** The {@code shardkeep} command: options in, the Java API's results out. */
@NullMarked
package io.shardkeep.cli;

import org.jspecify.annotations.NullMarked;
