/** What an archive holds, and whether it is all still there. */
@NullMarked
package io.shardkeep.health;

import org.jspecify.annotations.NullMarked;
