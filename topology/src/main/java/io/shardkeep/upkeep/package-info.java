/** Creating an archive, pruning it, rebuilding its catalog and rotating its key. */
@NullMarked
package io.shardkeep.upkeep;

import org.jspecify.annotations.NullMarked;
