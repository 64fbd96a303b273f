/** The stored format, as {@code format-1.avsc} defines it. Not part of the Java API. */
@NullMarked
package io.shardkeep.schemas.internal;

import org.jspecify.annotations.NullMarked;
