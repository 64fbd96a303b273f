/** The archive topology: source topics in, stripes out. */
@NullMarked
package io.shardkeep.archiving;

import org.jspecify.annotations.NullMarked;
