package dev.chisel.redis.internal.connection;

import static java.util.Objects.requireNonNull;

import io.lettuce.core.RedisConnectionException;
import io.lettuce.core.RedisURI;
import io.lettuce.core.resource.SocketAddressResolver;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnknownHostException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/**
 * Chooses the name by which a node's certificate is checked. A Cluster or a Sentinel announces IP
 * addresses, while a hosted service's certificate has only the name in the URL. So a node that was
 * announced by its IP address may prove either that address or a name in the URL.
 */
final class CertificateNames extends SocketAddressResolver {
  /** Lettuce has one host for both purposes, so a host of "name at address" carries the two. */
  private static final String AT = " at ";

  private final List<Address> hostsOfTheUrl;
  private final List<String> names;
  private volatile String lastProved;

  CertificateNames(List<String> names, List<Address> hostsOfTheUrl) {
    this.hostsOfTheUrl = hostsOfTheUrl;
    this.names = names.stream().filter(name -> !isIpAddress(name)).distinct().toList();
    lastProved = this.names.isEmpty() ? "" : this.names.get(0) + AT;
  }

  /** Connects under each name that the node may prove, beginning with the last that worked. */
  <T> T connect(Address node, Function<String, T> connect) {
    if (names.isEmpty() || !isIpAddress(node.host()) || hostsOfTheUrl.contains(node)) {
      return connect.apply(node.host());
    }
    Set<String> prefixes = new LinkedHashSet<>(List.of(lastProved, ""));
    names.forEach(name -> prefixes.add(name + AT));
    RedisConnectionException first = null;
    for (String prefix : prefixes) {
      try {
        T connection = connect.apply(prefix + node.host());
        lastProved = prefix;
        return connection;
      } catch (RedisConnectionException e) {
        if (!TransportException.isAboutACertificate(e)) {
          throw e;
        }
        first = first == null ? e : first;
      }
    }
    throw requireNonNull(first);
  }

  @Override
  public SocketAddress resolve(RedisURI uri) {
    String[] nameAndAddress = uri.getHost().split(AT, 2);
    if (nameAndAddress.length == 1) {
      return super.resolve(uri);
    }
    byte[] address = NetUtil.createByteArrayFromIpAddressString(nameAndAddress[1]);
    try {
      return new InetSocketAddress(
          InetAddress.getByAddress(nameAndAddress[0], address), uri.getPort());
    } catch (UnknownHostException e) {
      throw new IllegalStateException(nameAndAddress[1] + " is not an IP address", e);
    }
  }

  private static boolean isIpAddress(String host) {
    return NetUtil.isValidIpV4Address(host) || NetUtil.isValidIpV6Address(host);
  }
}
