package io.shardkeep.storage.internal.kafka;

import io.shardkeep.schemas.internal.Home;
import io.shardkeep.storage.internal.Geometry;
import io.shardkeep.storage.internal.Site;
import io.shardkeep.storage.internal.Store;
import io.shardkeep.storage.internal.Volume;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A Kafka cluster, whose volumes are topics with one replica. */
public final class KafkaStore implements Store {
  private final Supplier<Cluster> connect;
  private final boolean ownsCluster;
  private final BrokerSites sites;
  private @Nullable Cluster cluster;

  /** A store on a cluster that the caller closes. */
  public KafkaStore(String uri, Cluster cluster) {
    this(uri, () -> cluster, false);
  }

  /** A store that makes its cluster on first use, so that unreadable settings only degrade it. */
  KafkaStore(String uri, Supplier<Cluster> connect) {
    this(uri, connect, true);
  }

  private KafkaStore(String uri, Supplier<Cluster> connect, boolean ownsCluster) {
    this.connect = connect;
    this.ownsCluster = ownsCluster;
    this.sites = new BrokerSites(uri);
  }

  private synchronized Cluster cluster() {
    if (cluster == null) {
      cluster = connect.get();
    }
    return cluster;
  }

  @Override
  public void prepare() {
    sites.live(cluster());
  }

  @Override
  public List<Site> sites() {
    return sites.live(cluster());
  }

  @Override
  public String create(String name, Geometry geometry, Site site) {
    return new TopicCreation(cluster(), name, geometry).on(Integer.parseInt(site.broker()));
  }

  @Override
  public List<String> list(String archive) {
    return cluster().await(cluster().admin().listTopics().names(), "list the topics").stream()
        .filter(Home.volumeNames(archive).asMatchPredicate())
        .sorted()
        .toList();
  }

  @Override
  public Optional<byte[]> label(String name) {
    return token(name)
        .flatMap(token -> TopicLabels.last(new ChunkTopic(this::cluster, name, token)));
  }

  @Override
  public Optional<String> token(String name) {
    return new ChunkTopic(this::cluster, name, "")
        .namesake()
        .map(found -> found.topicId().toString());
  }

  @Override
  public Volume open(Home home, Geometry geometry) {
    return new TopicVolume(
        new ChunkTopic(this::cluster, home.name(), home.token()), geometry, sites);
  }

  @Override
  public synchronized void close() {
    if (ownsCluster && cluster != null) {
      cluster.close();
    }
  }
}
