package dev.chisel.internal.execution;

import dev.chisel.internal.client.Drafter;
import dev.chisel.internal.client.Endings;
import dev.chisel.internal.client.OwedCompensations;
import dev.chisel.internal.client.RunControl;
import dev.chisel.internal.client.Submitter;
import dev.chisel.internal.view.FleetReader;

/** The parts of an engine through which a run reaches other runs, and those who wait for it. */
public record Clients(
    Drafter drafter,
    Submitter submitter,
    RunControl control,
    OwedCompensations owed,
    Endings endings,
    FleetReader fleet) {}
