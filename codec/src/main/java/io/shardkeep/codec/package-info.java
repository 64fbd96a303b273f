/**
 * Set-transformed Reed-Solomon (ST-RS) erasure codes. Start at {@link io.shardkeep.codec.StRsCode}.
 */
@NullMarked
package io.shardkeep.codec;

import org.jspecify.annotations.NullMarked;
