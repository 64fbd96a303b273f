/**
 * Shardkeep's Java API. Start at {@link io.shardkeep.Archive}. Packages named {@code internal},
 * members that mention their types, whatever says "Not part of the API", and the constructors of
 * result records may change in any release.
 */
@NullMarked
package io.shardkeep;

import org.jspecify.annotations.NullMarked;
