package dev.chisel.internal.journal;

/** Says that an operator has given up on a compensation, or has done its work by hand. */
public record WriteOff(long at) {}
