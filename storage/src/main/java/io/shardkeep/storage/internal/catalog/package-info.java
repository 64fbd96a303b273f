/** The replicated topic that indexes an archive. Not part of the Java API. */
@NullMarked
package io.shardkeep.storage.internal.catalog;

import org.jspecify.annotations.NullMarked;
