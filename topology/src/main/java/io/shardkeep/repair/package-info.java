/** The repair topology: lost chunks in, rebuilt chunks out. */
@NullMarked
package io.shardkeep.repair;

import org.jspecify.annotations.NullMarked;
