package io.shardkeep.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/**
 * A throwaway certificate for 127.0.0.1 and localhost, made by the JDK's keytool.
 *
 * @param keyStore the key and certificate as PKCS12, under {@link #PASSWORD}
 * @param pem the certificate alone, for clients to trust
 */
public record SelfSignedCertificate(Path keyStore, Path pem) {
  public static final String PASSWORD = "testkit";

  /** Creates the two files in the directory, or reuses those that are there. */
  public static SelfSignedCertificate in(Path directory) {
    var made =
        new SelfSignedCertificate(directory.resolve("server.p12"), directory.resolve("server.pem"));
    try {
      if (!Files.exists(made.keyStore)) {
        made.generateKey();
      }
      byte[] encoded = made.load().getCertificate("server").getEncoded();
      Files.writeString(
          made.pem,
          "-----BEGIN CERTIFICATE-----\n"
              + Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(encoded)
              + "\n-----END CERTIFICATE-----\n");
      return made;
    } catch (IOException | GeneralSecurityException e) {
      throw new IllegalStateException(
          "Cannot make a certificate in " + directory + ": " + e.getMessage(), e);
    }
  }

  /** A context that presents this certificate and trusts no other. */
  public SSLContext sslContext() {
    try {
      KeyStore store = load();
      var keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
      keys.init(store, PASSWORD.toCharArray());
      var trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      trust.init(store);
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
      return context;
    } catch (IOException | GeneralSecurityException e) {
      throw new IllegalStateException("Cannot read " + keyStore + ": " + e.getMessage(), e);
    }
  }

  private KeyStore load() throws IOException, GeneralSecurityException {
    return KeyStore.getInstance(keyStore.toFile(), PASSWORD.toCharArray());
  }

  private void generateKey() throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
    command.addAll(
        List.of("-genkeypair", "-alias", "server", "-keyalg", "EC", "-validity", "3650"));
    command.addAll(List.of("-dname", "CN=localhost", "-ext", "SAN=ip:127.0.0.1,dns:localhost"));
    command.addAll(List.of("-storetype", "PKCS12", "-storepass", PASSWORD));
    command.addAll(List.of("-keystore", keyStore.toString()));
    Process keytool = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(keytool.getInputStream().readAllBytes(), UTF_8);
    if (keytool.onExit().join().exitValue() != 0) {
      throw new IOException(output.strip());
    }
  }
}
