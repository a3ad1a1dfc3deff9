package dev.chisel.suite.simulation.loader;

import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

/** A change to the methods of one name in one of the engine's classes, their lambdas included. */
public final class Patch {
  private final String className;
  private final String methodName;

  /** Changes a method, and returns whether it found something to change. */
  private final Predicate<MethodNode> change;

  private Patch(Place place, Predicate<MethodNode> change) {
    this.className = "dev.chisel.internal." + place.type;
    this.methodName = place.method;
    this.change = change;
  }

  /** Names a method, and its class from below {@code dev.chisel.internal}. */
  public static Place in(String type, String method) {
    return new Place(type, method);
  }

  String className() {
    return className;
  }

  void applyTo(ClassNode type) {
    boolean applied = false;
    for (MethodNode method : type.methods) {
      if (method.name.equals(methodName) || method.name.startsWith("lambda$" + methodName + "$")) {
        applied |= change.test(method);
      }
    }
    if (!applied) {
      throw doesNotFit();
    }
  }

  IllegalStateException doesNotFit() {
    return new IllegalStateException(
        "A mutation no longer applies to %s.%s. Point it at where that fix is now."
            .formatted(className, methodName));
  }

  /** A method that is to be changed. */
  public record Place(String type, String method) {
    /** Makes it return at once, with null, false or 0. */
    public Patch doNothing() {
      return replaceBody(
          (node, code) -> {
            Type result = Type.getReturnType(node.desc);
            pushZero(code, result);
            code.add(new InsnNode(result.getOpcode(Opcodes.IRETURN)));
          });
    }

    /** Makes an instance method throw its last argument. */
    public Patch throwLastArgument() {
      return replaceBody(
          (node, code) -> {
            code.add(lastArgument(node));
            code.add(new InsnNode(Opcodes.ATHROW));
          });
    }

    /** Makes an instance method run its last argument on the calling thread. */
    public Patch runLastArgument() {
      return replaceBody(
          (node, code) -> {
            code.add(lastArgument(node));
            code.add(
                new MethodInsnNode(Opcodes.INVOKEINTERFACE, "java/lang/Runnable", "run", "()V"));
            code.add(new InsnNode(Opcodes.RETURN));
          });
    }

    /** Leaves out its calls of a method, which then yield null, false or 0. */
    public Patch skipCall(String called) {
      return replaceCalls(called, Patch::pushZero);
    }

    /** Leaves out its calls of a method, which then yield true. */
    public Patch assumeTrue(String called) {
      return replaceCalls(called, (code, result) -> code.add(new InsnNode(Opcodes.ICONST_1)));
    }

    /** Makes it call another method of the same class and signature. */
    public Patch callInstead(String called, String instead) {
      return changeCalls(called, (node, call) -> call.name = instead);
    }

    private Patch replaceBody(BiConsumer<MethodNode, InsnList> body) {
      return new Patch(
          this,
          node -> {
            if (!node.name.equals(method)) {
              return false;
            }
            node.instructions.clear();
            node.tryCatchBlocks.clear();
            node.localVariables = null;
            node.visibleLocalVariableAnnotations = null;
            body.accept(node, node.instructions);
            return true;
          });
    }

    private Patch replaceCalls(String called, BiConsumer<InsnList, Type> result) {
      return changeCalls(
          called,
          (node, call) -> {
            InsnList code = new InsnList();
            for (Type argument : Type.getArgumentTypes(call.desc)) {
              code.insert(new InsnNode(argument.getSize() == 2 ? Opcodes.POP2 : Opcodes.POP));
            }
            if (call.getOpcode() != Opcodes.INVOKESTATIC) {
              code.add(new InsnNode(Opcodes.POP));
            }
            result.accept(code, Type.getReturnType(call.desc));
            node.instructions.insert(call, code);
            node.instructions.remove(call);
          });
    }

    private Patch changeCalls(String called, BiConsumer<MethodNode, MethodInsnNode> edit) {
      return new Patch(
          this,
          node -> {
            boolean found = false;
            for (AbstractInsnNode each : node.instructions.toArray()) {
              if (each instanceof MethodInsnNode call && call.name.equals(called)) {
                edit.accept(node, call);
                found = true;
              }
            }
            return found;
          });
    }
  }

  private static VarInsnNode lastArgument(MethodNode method) {
    return new VarInsnNode(
        Opcodes.ALOAD, Stream.of(Type.getArgumentTypes(method.desc)).mapToInt(Type::getSize).sum());
  }

  private static void pushZero(InsnList code, Type type) {
    switch (type.getSort()) {
      case Type.VOID -> {}
      case Type.LONG -> code.add(new InsnNode(Opcodes.LCONST_0));
      case Type.OBJECT, Type.ARRAY -> code.add(new InsnNode(Opcodes.ACONST_NULL));
      default -> code.add(new InsnNode(Opcodes.ICONST_0));
    }
  }
}
