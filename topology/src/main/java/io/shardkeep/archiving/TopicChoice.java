package io.shardkeep.archiving;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shardkeep.storage.internal.catalog.CatalogTopics;
import io.shardkeep.storage.internal.kafka.Cluster;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.TopicDescription;
import org.jspecify.annotations.Nullable;

/** The topics that an archiver covers. */
final class TopicChoice {
  private final String archive;
  private final Set<String> names;
  private final Pattern pattern;
  private final boolean openEnded;

  TopicChoice(String archive, Set<String> names, @Nullable Pattern regex) {
    this.archive = archive;
    openEnded = regex != null;
    this.names = new TreeSet<>(names);
    Pattern own = CatalogTopics.own(archive);
    for (String name : names) {
      if (own.matcher(name).matches()
          || name.matches("__(consumer_offsets|transaction_state|share_group_state)")) {
        throw new IllegalArgumentException(
            "Topic "
                + name
                + " belongs to the archive or to Kafka, and cannot be archived. Leave it out.");
      }
    }
    // Names become a pattern too: Streams stops for good when a topic that it names is deleted.
    Stream<String> parts =
        Stream.concat(
            Stream.ofNullable(regex).map(each -> "(?:" + each.pattern() + ")"),
            this.names.stream().map(Pattern::quote));
    pattern =
        Pattern.compile(
            "(?!(?:" + own.pattern() + ")$)(?:" + parts.collect(Collectors.joining("|")) + ")");
  }

  Pattern pattern() {
    return pattern;
  }

  /** Whether it takes topics that it does not name. */
  boolean isOpenEnded() {
    return openEnded;
  }

  Set<String> names() {
    return names;
  }

  /** Streams needs all members of a group to run one topology, so each choice has its own group. */
  String defaultGroup(UUID archiveId) {
    return "shardkeep."
        + archive
        + ".archive."
        + UUID.nameUUIDFromBytes((archiveId + pattern.pattern()).getBytes(UTF_8))
            .toString()
            .substring(0, 8);
  }

  /** The chosen topics that exist now. */
  Map<String, TopicDescription> describe(Cluster source) {
    Set<String> chosen = new TreeSet<>(names);
    source.await(source.admin().listTopics().names(), "list the topics").stream()
        .filter(name -> pattern.matcher(name).matches())
        .forEach(chosen::add);
    return source.describe(chosen);
  }
}
