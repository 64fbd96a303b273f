package io.shardkeep.storage.internal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Deals chunks over stores, racks and brokers, and counts the failures that a dealing survives. */
public final class Placement {
  private Placement() {}

  /** The site whose failure would cost least, given where the other chunks are. */
  public static Site best(List<Site> candidates, List<Site> taken) {
    return Collections.min(candidates, crowding(taken));
  }

  /** Orders sites from the least to the most crowded. */
  private static Comparator<Site> crowding(List<Site> taken) {
    return Comparator.<Site>comparingLong(site -> sharing(site, taken, Site::store))
        .thenComparingLong(site -> sharing(site, taken, Placement::node))
        .thenComparingLong(site -> sharing(site, taken, Placement::rack));
  }

  public static List<Site> deal(List<Site> candidates, int chunks) {
    List<Site> dealt = new ArrayList<>();
    while (dealt.size() < chunks) {
      dealt.add(best(candidates, dealt));
    }
    return dealt;
  }

  /** A less crowded site for one of the placed chunks, which is now at {@code current}. */
  public static Optional<Site> better(Site current, List<Site> placed, List<Site> candidates) {
    List<Site> others = new ArrayList<>(placed);
    others.remove(current);
    Comparator<Site> crowding = crowding(others);
    return candidates.stream().min(crowding).filter(best -> crowding.compare(best, current) < 0);
  }

  /** A broker, a directory or a bucket. */
  public static String node(Site site) {
    return site.store() + "\n" + site.broker();
  }

  public static String rack(Site site) {
    return site.store() + "\n" + site.rack();
  }

  /**
   * How many failure domains can go, chosen as badly as possible, with k of the chunks left.
   * Negative if there are fewer than k to begin with.
   */
  public static int survivable(List<Site> chunks, int k, Function<Site, String> domain) {
    List<Long> sizes =
        new ArrayList<>(
            chunks.stream().collect(Collectors.groupingBy(domain, Collectors.counting())).values());
    sizes.sort(Comparator.reverseOrder());
    long left = chunks.size();
    int failures = -1;
    while (left >= k) {
      failures++;
      left -= sizes.get(failures);
    }
    return failures;
  }

  private static long sharing(Site site, List<Site> taken, Function<Site, String> domain) {
    return taken.stream().filter(other -> domain.apply(other).equals(domain.apply(site))).count();
  }
}
