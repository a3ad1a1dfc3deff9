package dev.chisel.redis.internal.script;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.chisel.redis.internal.connection.ScriptCall;
import dev.chisel.redis.internal.connection.Transport;
import dev.chisel.testbed.RedisServer;
import dev.chisel.testbed.RespConnection;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;

/** A workflow's keys, to which a test sends calls of its own making. */
final class ScriptedScope implements AutoCloseable {
  private static final String SCOPE = "scope";

  /**
   * Lists every key but the lane's, and of the state all but its cache of first times, which it
   * checks instead.
   */
  private static final String DUMP =
      """
      local base, lines = ARGV[1], {}
      local function state(packed)
        local values = { cmsgpack.unpack(packed) }
        local queues, firstTimes = values[10], values[11]
        for _, key in ipairs(redis.call('KEYS', base .. 'due:*')) do
          assert(firstTimes[key:sub(#base + 1)] ~= nil, key .. ' is out of sight')
        end
        for index, time in pairs(firstTimes) do
          assert(not time or time == tonumber(redis.call('ZRANGE', base .. index, 0, 0, 'WITHSCORES')[2]), index .. ' is cached wrongly')
        end
        local parts = {}
        for name, version in pairs(queues) do parts[#parts + 1] = name .. '=' .. version end
        table.sort(parts)
        for i = 1, 9 do parts[#parts + 1] = type(values[i]) == 'number' and ('%d'):format(values[i]) or tostring(values[i]) end
        return table.concat(parts, ' ')
      end
      for _, key in ipairs(redis.call('KEYS', base .. '*')) do
        local name, kind = key:sub(#base + 1), redis.call('TYPE', key).ok
        if kind == 'hash' then
          local fields = redis.call('HGETALL', key)
          for i = 1, #fields, 2 do
            local value = name == 'meta' and fields[i] == 'state' and state(fields[i + 1]) or fields[i + 1]
            lines[#lines + 1] = name .. ' ' .. fields[i] .. ' ' .. value
          end
        elseif name ~= 'lane:lane' then
          local items = kind == 'string' and { redis.call('GET', key) }
            or kind == 'zset' and redis.call('ZRANGE', key, 0, -1, 'WITHSCORES')
            or kind == 'list' and redis.call('LRANGE', key, 0, -1)
            or redis.call('SORT', key, 'ALPHA')
          lines[#lines + 1] = name .. ' ' .. table.concat(items, ' ')
        end
      end
      return lines
      """;

  private final RespConnection admin;
  private final Transport transport;
  private final Namespace namespace;
  private final BlockingQueue<String> messages = new LinkedBlockingQueue<>();
  private final List<Transport.Listening> subscriptions = new ArrayList<>();

  record Answer(List<?> replies, boolean wasPlain) {}

  ScriptedScope(RedisServer server, Transport transport, String prefix, List<String> listeners) {
    this.admin = server.connect();
    this.transport = transport;
    namespace = new Namespace(prefix);
    listeners.forEach(listener -> listen(listener, namespace.workChannel(SCOPE, listener)));
    listen("all", namespace.workChannel(SCOPE));
    listen("results", namespace.resultsChannel(SCOPE));
    listen("end", namespace.topicChannel("end"));
  }

  private void listen(String name, byte[] channel) {
    CompletableFuture<Void> subscribed = new CompletableFuture<>();
    subscriptions.add(
        transport.subscribe(
            channel,
            new Transport.Subscriber() {
              @Override
              public void onMessage(byte[] message) {
                messages.add(name + " " + show(message));
              }

              @Override
              public void onSubscribed() {
                subscribed.complete(null);
              }
            }));
    subscribed.join();
  }

  /** Takes operations that are each an {@link Operation} and its arguments. */
  Answer send(int number, long now, List<List<?>> operations, boolean offersPlain) {
    Packer packed = new Packer(256);
    for (List<?> operation : operations) {
      packed.add(((Operation) operation.get(0)).number()).add(operation.size() - 1);
      operation.subList(1, operation.size()).forEach(packed::add);
    }
    boolean standAlone =
        operations.stream().allMatch(each -> each.get(0) == Operation.WRITE && each.get(5) == null);
    boolean mayGrow = operations.stream().anyMatch(each -> ((Operation) each.get(0)).mayGrow());
    Packer envelope =
        new Packer(64)
            .add(namespace.base(SCOPE))
            .add(now)
            .add(standAlone ? "" : "lane")
            .add(number)
            .add(false)
            .add(mayGrow)
            .add(0)
            .add(false)
            .add(false);
    List<byte[]> arguments = List.of(envelope.toBytes(), packed.toBytes(), new byte[0]);
    List<?> reply =
        transport
            .run(
                ScriptCall.write(
                    StoreScript.SCRIPT,
                    List.of(namespace.absentKey(SCOPE)),
                    arguments.subList(0, offersPlain ? 3 : 2)))
            .join();
    Value first = new Value(reply).at(0);
    return first.isPackedList()
        ? new Answer((List<?>) raw(first.unpack().next()), true)
        : new Answer(reply, false);
  }

  /** Returns what has been published since this was last called. */
  List<String> heard() {
    transport.publish(namespace.topicChannel("end"), new byte[0]).join();
    List<String> heard = new ArrayList<>();
    try {
      for (String message = messages.take();
          !message.startsWith("end");
          message = messages.take()) {
        heard.add(message);
      }
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
    return heard;
  }

  List<String> dump() {
    return admin.command("EVAL", DUMP, 0, namespace.base(SCOPE)).items().stream()
        .map(line -> show(line.bytes()))
        .sorted()
        .toList();
  }

  private static Object raw(Value value) {
    if (!value.isPresent()) {
      return null;
    }
    if (value.isList()) {
      return value.map(ScriptedScope::raw);
    }
    try {
      return value.number();
    } catch (IllegalArgumentException isText) {
      return value.bytes();
    }
  }

  static String show(Object value) {
    if (value instanceof List<?> items) {
      return items.stream().map(ScriptedScope::show).toList().toString();
    }
    return value instanceof byte[] bytes ? new String(bytes, ISO_8859_1) : String.valueOf(value);
  }

  @Override
  public void close() {
    subscriptions.forEach(Transport.Listening::close);
    admin.close();
  }
}
