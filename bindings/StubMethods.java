import java.nio.file.*;
import org.objectweb.asm.*;

/** Empties every method in a jar, as they are in a real SDK's. The Android plugin needs that for unit tests. */
class StubMethods {
    public static void main(String[] arguments) throws Exception {
        try (var jar = FileSystems.newFileSystem(Path.of(arguments[0]))) {
            for (var file : Files.walk(jar.getPath("/")).filter(it -> it.toString().endsWith(".class")).toList()) {
                var writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
                new ClassReader(Files.readAllBytes(file)).accept(emptying(writer), ClassReader.SKIP_CODE);
                Files.write(file, writer.toByteArray());
            }
        }
    }

    static ClassVisitor emptying(ClassWriter writer) {
        return new ClassVisitor(Opcodes.ASM9, writer) {
            @Override
            public MethodVisitor visitMethod(int access, String name, String type, String signature, String[] thrown) {
                if (name.equals("<clinit>")) return null;
                return new MethodVisitor(api, super.visitMethod(access, name, type, signature, thrown)) {
                    @Override
                    public void visitEnd() {
                        if ((access & (Opcodes.ACC_ABSTRACT | Opcodes.ACC_NATIVE)) != 0) return;
                        visitInsn(Opcodes.ACONST_NULL);
                        visitInsn(Opcodes.ATHROW);
                        visitMaxs(0, 0);
                    }
                };
            }
        };
    }
}
