package io.shardkeep.schemas.registry;

import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * One version of a subject.
 *
 * @param subject {@code name} in the default context, or {@code :.context:name}
 * @param id unique within the subject's context
 * @param guid null from servers that predate GUIDs
 * @param deleted soft-deleted: hidden from listings, but still found by id
 */
public record SchemaVersion(
    String subject,
    int version,
    int id,
    @Nullable UUID guid,
    SchemaContent content,
    boolean deleted) {}
