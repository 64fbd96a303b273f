package io.shardkeep.testkit.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.net.URI;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** A request's decoded path segments, query and body. */
record RegistryRequest(
    String method, List<String> path, Map<String, String> query, ObjectNode body) {
  static final ObjectMapper JSON = new ObjectMapper();

  static RegistryRequest parse(String method, URI uri, byte[] body) {
    try {
      List<String> path =
          Arrays.stream(uri.getRawPath().split("/"))
              .skip(1)
              .map(segment -> URLDecoder.decode(segment.replace("+", "%2B"), UTF_8))
              .toList();
      Map<String, String> query = new HashMap<>();
      for (String pair : Objects.toString(uri.getRawQuery(), "").split("&", -1)) {
        String[] parts = pair.split("=", 2);
        query.put(parts[0], parts.length > 1 ? URLDecoder.decode(parts[1], UTF_8) : "");
      }
      return new RegistryRequest(
          method,
          path,
          query,
          JSON.readTree(body) instanceof ObjectNode fields ? fields : JSON.createObjectNode());
    } catch (IOException | IllegalArgumentException e) {
      throw new Refusal(400, "Bad request");
    }
  }

  /** The method and path with {@code *} for each name, as in {@code GET subjects * versions}. */
  String route() {
    List<String> words = new ArrayList<>(path);
    boolean nested = !words.isEmpty() && Set.of("schemas", "compatibility").contains(words.get(0));
    for (int i = nested ? 2 : 1; i < words.size(); i += 2) {
      words.set(i, "*");
    }
    return method + " " + String.join(" ", words);
  }

  /** The subject or context at this place in the path; "" if the path ends before it. */
  String subject(int index) {
    return index < path.size() ? path.get(index).replaceFirst("^:\\.:", "") : "";
  }

  boolean flag(String name) {
    return Boolean.parseBoolean(query.get(name));
  }

  int number(String name, int otherwise) {
    return query.containsKey(name) ? Integer.parseInt(query.get(name)) : otherwise;
  }
}
