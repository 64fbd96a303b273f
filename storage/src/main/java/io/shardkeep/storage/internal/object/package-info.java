/** Volumes that keep each chunk as one file or object. Not part of the Java API. */
@NullMarked
package io.shardkeep.storage.internal.object;

import org.jspecify.annotations.NullMarked;
