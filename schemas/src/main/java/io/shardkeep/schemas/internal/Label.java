package io.shardkeep.schemas.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** What each volume says of itself and its archive, so that the catalog can be rebuilt. */
public record Label(
    Description description, Home home, List<DataKey> keys, @Nullable PruneMark pruneMark) {}
