/** What the service loader must be able to reach. Not part of the API. */
@NullMarked
package io.shardkeep.cli.internal;

import org.jspecify.annotations.NullMarked;
