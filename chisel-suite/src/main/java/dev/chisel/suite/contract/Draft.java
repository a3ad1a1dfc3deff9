package dev.chisel.suite.contract;

import static dev.chisel.internal.store.StoreSession.NEVER;
import static dev.chisel.suite.contract.Values.bytes;

import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.Link;
import dev.chisel.internal.store.NewRun;
import java.util.List;

/** Builds a {@link NewRun}. Its name is the local part of its id, and by default its input. */
public final class Draft {
  private final String name;
  private boolean ownId;
  private Integer version;
  private Integer priority;
  private String key;
  private List<String> tags = List.of();
  private long delay;
  private long notBefore;
  private long expireAfter = NEVER;
  private NewRun.Deduplication deduplication;
  private NewRun.Form form = NewRun.Form.ITEM;
  private byte[] input;
  private NewRun.Parent parent;

  private Draft(String name) {
    this.name = name;
    this.input = bytes(name);
  }

  public static Draft run(String name) {
    return new Draft(name);
  }

  public Draft ownId() {
    ownId = true;
    return this;
  }

  public Draft version(int version) {
    this.version = version;
    return this;
  }

  public Draft priority(int priority) {
    this.priority = priority;
    return this;
  }

  public Draft key(String key) {
    this.key = key;
    return this;
  }

  public Draft tags(String... tags) {
    this.tags = List.of(tags);
    return this;
  }

  public Draft delay(long delay) {
    this.delay = delay;
    return this;
  }

  public Draft notBefore(long time) {
    notBefore = time;
    return this;
  }

  public Draft expireAfter(long duration) {
    expireAfter = duration;
    return this;
  }

  public Draft deduplicate(String key, long window) {
    deduplication = new NewRun.Deduplication(key, window);
    return this;
  }

  public Draft form(NewRun.Form form) {
    this.form = form;
    return this;
  }

  public Draft input(byte[] input) {
    this.input = input;
    return this;
  }

  public Draft childOf(Link link) {
    return childOf(link, NEVER);
  }

  public Draft childOf(Link link, long notAfter) {
    parent = new NewRun.Parent(link, notAfter);
    return this;
  }

  public NewRun in(String scope) {
    return new NewRun(
        Ids.runId(scope, name),
        ownId,
        version,
        priority,
        key,
        tags,
        delay,
        notBefore,
        expireAfter,
        deduplication,
        form,
        bytes("header of " + name),
        input,
        parent);
  }
}
