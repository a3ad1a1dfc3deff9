package dev.chisel.suite.simulation.loader;

import dev.chisel.suite.simulation.time.Replaces;
import dev.chisel.suite.simulation.time.SimulatedPool;
import dev.chisel.suite.simulation.time.SimulatedQueue;
import dev.chisel.suite.simulation.time.SimulatedTimer;
import dev.chisel.suite.simulation.time.Substitutes;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Takes all that could differ between two executions out of one of the engine's classes. */
final class Rewriter {
  private static final String SUBSTITUTES = Type.getInternalName(Substitutes.class);
  private static final String OBJECT = Type.getInternalName(Object.class);

  private static final Map<String, String> SUBCLASSES =
      Map.of(
          Type.getInternalName(ThreadPoolExecutor.class), Type.getInternalName(SimulatedPool.class),
          Type.getInternalName(ScheduledThreadPoolExecutor.class),
              Type.getInternalName(SimulatedTimer.class),
          Type.getInternalName(LinkedBlockingQueue.class),
              Type.getInternalName(SimulatedQueue.class));

  /** Each substitute as its owner, name and descriptor, an instance counting as an argument. */
  private static final Set<String> REPLACED =
      Stream.of(Substitutes.class.getMethods())
          .filter(method -> method.isAnnotationPresent(Replaces.class))
          .map(
              method ->
                  Type.getInternalName(method.getAnnotation(Replaces.class).value())
                      + method.getName()
                      + Type.getMethodDescriptor(method))
          .collect(Collectors.toSet());

  private Rewriter() {}

  static void rewrite(ClassNode type) {
    if (type.methods.stream().anyMatch(Rewriter::waitsOnMonitor)) {
      type.methods.forEach(Rewriter::dropMonitors);
    }
    for (MethodNode method : type.methods) {
      method.instructions.forEach(Rewriter::substitute);
    }
    if (OBJECT.equals(type.superName)
        && (type.access & Opcodes.ACC_INTERFACE) == 0
        && type.methods.stream().noneMatch(method -> method.name.equals("hashCode"))) {
      addHashCode(type);
    }
  }

  private static void substitute(AbstractInsnNode instruction) {
    if (instruction instanceof TypeInsnNode creation && creation.getOpcode() == Opcodes.NEW) {
      creation.desc = SUBCLASSES.getOrDefault(creation.desc, creation.desc);
    } else if (instruction instanceof MethodInsnNode call && call.name.equals("<init>")) {
      call.owner = SUBCLASSES.getOrDefault(call.owner, call.owner);
    } else if (instruction instanceof MethodInsnNode call) {
      String descriptor =
          call.getOpcode() == Opcodes.INVOKESTATIC
              ? call.desc
              : withInstance(call.owner, call.desc);
      if (REPLACED.contains(call.owner + call.name + descriptor)) {
        call.setOpcode(Opcodes.INVOKESTATIC);
        call.owner = SUBSTITUTES;
        call.desc = descriptor;
        call.itf = false;
      }
    } else if (instruction instanceof InvokeDynamicInsnNode lambda) {
      for (int i = 0; i < lambda.bsmArgs.length; i++) {
        if (lambda.bsmArgs[i] instanceof Handle reference) {
          lambda.bsmArgs[i] = substitute(reference);
        }
      }
    }
  }

  private static Handle substitute(Handle reference) {
    String descriptor =
        reference.getTag() == Opcodes.H_INVOKESTATIC
            ? reference.getDesc()
            : withInstance(reference.getOwner(), reference.getDesc());
    return REPLACED.contains(reference.getOwner() + reference.getName() + descriptor)
        ? new Handle(
            Opcodes.H_INVOKESTATIC,
            SUBSTITUTES,
            reference.getName(),
            descriptor,
            /* isInterface= */ false)
        : reference;
  }

  private static String withInstance(String owner, String descriptor) {
    return "(L" + owner + ";" + descriptor.substring(1);
  }

  private static boolean waitsOnMonitor(MethodNode method) {
    return Stream.of(method.instructions.toArray())
        .anyMatch(
            each ->
                each instanceof MethodInsnNode call
                    && call.owner.equals(OBJECT)
                    && call.name.equals("wait"));
  }

  /** A simulated wait cannot release a real monitor. None is needed while one thread executes. */
  private static void dropMonitors(MethodNode method) {
    method.access &= ~Opcodes.ACC_SYNCHRONIZED;
    for (AbstractInsnNode each : method.instructions.toArray()) {
      if (each.getOpcode() == Opcodes.MONITORENTER || each.getOpcode() == Opcodes.MONITOREXIT) {
        method.instructions.set(each, new InsnNode(Opcodes.POP));
      }
    }
  }

  private static void addHashCode(ClassNode type) {
    MethodNode method =
        new MethodNode(
            Opcodes.ACC_PUBLIC, "hashCode", "()I", /* signature= */ null, /* exceptions= */ null);
    method.instructions.add(new VarInsnNode(Opcodes.ALOAD, 0));
    method.instructions.add(
        new MethodInsnNode(Opcodes.INVOKESTATIC, SUBSTITUTES, "identity", "(Ljava/lang/Object;)I"));
    method.instructions.add(new InsnNode(Opcodes.IRETURN));
    type.methods.add(method);
  }
}
