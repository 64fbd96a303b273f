/** Chunks in S3-compatible buckets. Not part of the Java API. */
@NullMarked
package io.shardkeep.storage.s3.internal;

import org.jspecify.annotations.NullMarked;
