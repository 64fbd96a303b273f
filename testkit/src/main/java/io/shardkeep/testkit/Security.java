package io.shardkeep.testkit;

import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How the client listener authenticates and authorizes. With no users it does neither. */
record Security(
    Map<String, String> users,
    @Nullable String superUser,
    @Nullable SelfSignedCertificate certificate) {
  private static final String LOGIN =
      "org.apache.kafka.common.security.plain.PlainLoginModule required";

  String protocol() {
    return certificate == null ? "PLAINTEXT" : "SASL_SSL";
  }

  Map<String, String> serverConfig() {
    Map<String, String> config = new HashMap<>();
    if (certificate != null) {
      StringBuilder login = new StringBuilder(LOGIN);
      users.forEach((user, password) -> login.append(" user_" + user + "=" + quote(password)));
      config.put("listener.name.client.plain.sasl.jaas.config", login + ";");
      config.put("sasl.enabled.mechanisms", "PLAIN");
      config.put("ssl.keystore.type", "PKCS12");
      config.put("ssl.keystore.location", certificate.keyStore().toString());
      config.put("ssl.keystore.password", SelfSignedCertificate.PASSWORD);
    }
    if (superUser != null) {
      config.put(
          "authorizer.class.name", "org.apache.kafka.metadata.authorizer.StandardAuthorizer");
      // Nodes reach each other anonymously, on listeners that clients are never told of.
      config.put("super.users", "User:ANONYMOUS;User:" + superUser);
    }
    return config;
  }

  Map<String, Object> clientConfig() {
    if (users.isEmpty()) {
      return new HashMap<>();
    }
    return clientConfig(superUser != null ? superUser : Collections.min(users.keySet()));
  }

  Map<String, Object> clientConfig(String user) {
    String password = users.get(user);
    if (password == null || certificate == null) {
      throw new IllegalArgumentException("User " + user + " is unknown; add it with saslSsl().");
    }
    Map<String, Object> config = new HashMap<>();
    config.put("security.protocol", protocol());
    config.put("sasl.mechanism", "PLAIN");
    config.put(
        "sasl.jaas.config",
        LOGIN + " username=" + quote(user) + " password=" + quote(password) + ";");
    config.put("ssl.truststore.type", "PEM");
    config.put("ssl.truststore.location", certificate.pem().toString());
    return config;
  }

  private static String quote(String text) {
    return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }
}
