package dev.chisel.testbed;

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

/** A fresh self-signed certificate, made with the JDK's keytool. */
public final class Certificate implements AutoCloseable {
  private static final String ALIAS = "redis";
  private static final String PASSWORD = "testbed";

  private final Path directory = Leftovers.newDirectory("chisel-tls");
  private final KeyStore keys;

  private Certificate(String subject) throws IOException, GeneralSecurityException {
    Path store = directory.resolve("redis.p12");
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
    command.addAll(List.of("-genkeypair", "-keyalg", "EC", "-validity", "2", "-alias", ALIAS));
    command.addAll(List.of("-dname", "CN=Chisel testbed", "-ext", "SAN=" + subject));
    command.addAll(List.of("-keystore", store.toString(), "-storepass", PASSWORD));
    try (ChildProcess keytool = new ChildProcess(command)) {
      if (keytool.awaitExit(Poll.PATIENCE) != 0) {
        throw new IllegalStateException("keytool failed: " + keytool.output());
      }
    }
    keys = KeyStore.getInstance(store.toFile(), PASSWORD.toCharArray());
    String body = Base64.getMimeEncoder().encodeToString(keys.getCertificate(ALIAS).getEncoded());
    Files.writeString(
        pem(), "-----BEGIN CERTIFICATE-----\n" + body + "\n-----END CERTIFICATE-----\n");
  }

  /** A certificate for 127.0.0.1. */
  public static Certificate create() {
    return of("ip:" + Ports.HOST);
  }

  /** A certificate for one host name and no address. */
  public static Certificate createFor(String hostName) {
    return of("dns:" + hostName);
  }

  private static Certificate of(String subject) {
    try {
      return new Certificate(subject);
    } catch (IOException | GeneralSecurityException e) {
      throw new IllegalStateException("Cannot make a certificate", e);
    }
  }

  /** The certificate as a PEM file, for a client to trust. */
  public Path pem() {
    return directory.resolve("redis.pem");
  }

  SSLContext serverContext() {
    try {
      KeyManagerFactory managers =
          KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
      managers.init(keys, PASSWORD.toCharArray());
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(managers.getKeyManagers(), null, null);
      return context;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public void close() {
    Leftovers.delete(directory);
  }
}
