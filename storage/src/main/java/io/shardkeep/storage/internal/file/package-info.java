/** Chunks in a directory. Not part of the Java API. */
@NullMarked
package io.shardkeep.storage.internal.file;

import org.jspecify.annotations.NullMarked;
