package dev.sluice.core.internal.link;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.JedisClientConfig;
import redis.clients.jedis.Protocol;
import redis.clients.jedis.exceptions.JedisClusterOperationException;
import redis.clients.jedis.exceptions.JedisException;
import redis.clients.jedis.providers.ClusterConnectionProvider;
import redis.clients.jedis.util.JedisClusterCRC16;

/** Finds a key's owner in a Cluster's map of slots. */
final class ClusterLocator implements Locator {
  private final ClusterConnectionProvider slots;

  ClusterLocator(List<HostAndPort> seeds, JedisClientConfig config) {
    slots = new ClusterConnectionProvider(new LinkedHashSet<>(seeds), config, Pools.config(1));
  }

  @Override
  public HostAndPort primary(byte @Nullable [] key) {
    int slot =
        key == null
            ? ThreadLocalRandom.current().nextInt(Protocol.CLUSTER_HASHSLOTS)
            : JedisClusterCRC16.getSlot(key);
    HostAndPort owner = slots.getNode(slot);
    if (owner == null) {
      slots.renewSlotCache();
      owner = slots.getNode(slot);
    }
    if (owner == null) {
      throw new JedisClusterOperationException("No node serves slot " + slot);
    }
    return owner;
  }

  @Override
  public String serverOf(String key) {
    return String.valueOf(slots.getNode(JedisClusterCRC16.getSlot(key)));
  }

  @Override
  public void doubt(HostAndPort server) {
    try {
      slots.renewSlotCache();
    } catch (JedisException e) {
      LoggerFactory.getLogger(ClusterLocator.class).debug("Can't read the Cluster's slots", e);
    }
  }

  @Override
  public void close() {
    slots.close();
  }
}
