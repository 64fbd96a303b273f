/**
 * Shardkeep's Java API. Start at {@link io.shardkeep.Archive}. Packages named {@code internal},
 * members that mention their types, and the constructors of result records are not part of it.
 */
@NullMarked
package io.shardkeep;

import org.jspecify.annotations.NullMarked;
