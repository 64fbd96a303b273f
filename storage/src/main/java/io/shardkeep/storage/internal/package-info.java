/** What the pipeline asks of any place that holds chunks. Not part of the Java API. */
@NullMarked
package io.shardkeep.storage.internal;

import org.jspecify.annotations.NullMarked;
