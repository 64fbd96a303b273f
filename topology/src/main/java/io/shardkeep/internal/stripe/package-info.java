/** From records to symbols and back. Not part of the Java API. */
@NullMarked
package io.shardkeep.internal.stripe;

import org.jspecify.annotations.NullMarked;
