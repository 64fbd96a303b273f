/** Shardkeep's exception; the packages below hold the stored format and the registry client. */
@NullMarked
package io.shardkeep.schemas;

import org.jspecify.annotations.NullMarked;
