package io.shardkeep.schemas.internal;

import java.util.List;

/** The whole identity of an erasure code; a reader never derives any of it. */
public record Code(
    String family,
    int n,
    int k,
    int alpha,
    int base,
    List<CodeBlock> blocks,
    int thetaBits,
    List<Integer> thetas) {}
