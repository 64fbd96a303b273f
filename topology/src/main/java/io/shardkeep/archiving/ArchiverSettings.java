package io.shardkeep.archiving;

import java.time.Duration;

record ArchiverSettings(
    TopicChoice topics,
    String group,
    Duration flushInterval,
    Duration metadataInterval,
    int stripeBytes,
    long bufferBytes,
    int maxRecordBytes,
    int threads,
    int writeQuorum) {}
