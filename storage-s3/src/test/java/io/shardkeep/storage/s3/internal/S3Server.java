package io.shardkeep.storage.s3.internal;

import java.net.URI;
import java.nio.file.Path;
import java.util.Map;
import org.gaul.s3proxy.AuthenticationType;
import org.gaul.s3proxy.S3Proxy;
import org.jclouds.ContextBuilder;
import org.jclouds.blobstore.BlobStore;
import org.jclouds.blobstore.BlobStoreContext;
import org.jclouds.blobstore.TransientApiMetadata;

/**
 * An S3-compatible server on loopback that keeps objects in memory and checks signatures. Starting
 * one points this JVM's SDK at its keys, and away from the user's files and instance metadata.
 */
public final class S3Server implements AutoCloseable {
  public static final String ACCESS_KEY = "test-access";
  public static final String SECRET_KEY = "test-secret";
  private static final String NO_FILE =
      Path.of("target", "no-aws-file").toAbsolutePath().toString();

  private final BlobStoreContext context;
  private final S3Proxy proxy;

  private S3Server(BlobStoreContext context, S3Proxy proxy) {
    this.context = context;
    this.proxy = proxy;
  }

  public static S3Server start() throws Exception {
    System.setProperty("aws.disableEc2Metadata", "true");
    System.setProperty("aws.accessKeyId", ACCESS_KEY);
    System.setProperty("aws.secretAccessKey", SECRET_KEY);
    System.setProperty("aws.configFile", NO_FILE);
    System.setProperty("aws.sharedCredentialsFile", NO_FILE);
    BlobStoreContext context =
        ContextBuilder.newBuilder(new TransientApiMetadata())
            .credentials(ACCESS_KEY, SECRET_KEY)
            .build(BlobStoreContext.class);
    S3Proxy proxy =
        S3Proxy.builder()
            .blobStore(context.getBlobStore())
            .endpoint(URI.create("http://127.0.0.1:0"))
            .awsAuthentication(AuthenticationType.AWS_V4, ACCESS_KEY, SECRET_KEY)
            .ignoreUnknownHeaders(true)
            .build();
    proxy.start();
    return new S3Server(context, proxy);
  }

  /** The same settings as environment variables, for a child process. */
  public static Map<String, String> environment() {
    return Map.of(
        "AWS_EC2_METADATA_DISABLED", "true",
        "AWS_ACCESS_KEY_ID", ACCESS_KEY,
        "AWS_SECRET_ACCESS_KEY", SECRET_KEY,
        "AWS_CONFIG_FILE", NO_FILE,
        "AWS_SHARED_CREDENTIALS_FILE", NO_FILE);
  }

  public int port() {
    return proxy.getPort();
  }

  /** Creates a bucket and returns its store URI. */
  public String createBucket(String bucket) {
    blobs().createContainerInLocation(null, bucket);
    return "s3://" + bucket + "?endpoint=http://127.0.0.1:" + port();
  }

  public void deleteBucket(String bucket) {
    blobs().deleteContainer(bucket);
  }

  /** The objects, without going through HTTP. */
  public BlobStore blobs() {
    return context.getBlobStore();
  }

  @Override
  public void close() {
    try {
      proxy.stop();
    } catch (Exception e) {
      throw new IllegalStateException("The S3 server did not stop.", e);
    } finally {
      context.close();
    }
  }
}
