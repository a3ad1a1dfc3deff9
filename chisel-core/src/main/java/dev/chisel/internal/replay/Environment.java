package dev.chisel.internal.replay;

import dev.chisel.Interceptor;
import dev.chisel.internal.claim.AbandonedBodies;
import dev.chisel.internal.client.Drafter;
import dev.chisel.internal.client.Submitter;
import dev.chisel.internal.codec.Values;
import dev.chisel.internal.definition.RunLimits;
import dev.chisel.internal.runtime.Harness;
import dev.chisel.internal.runtime.Threads;
import java.util.List;

/** What every invocation in one engine uses. */
public record Environment(
    Values values,
    RunLimits limits,
    List<Interceptor> interceptors,
    Threads threads,
    Harness harness,
    Drafter drafter,
    Submitter submitter,
    AbandonedBodies abandonedBodies,
    Drift drift) {}
