import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Writes a jar of a module's public types without their code. The arguments are the folder of classes and the jar. */
public final class Signatures {
    /** A fixed date, so that equal signatures give equal bytes. */
    private static final LocalDateTime DATE = LocalDateTime.of(2000, 1, 1, 0, 0);

    private Signatures() {}

    public static void main(String[] args) throws IOException {
        Map<String, ClassReader> classes = read(Path.of(args[0]));
        Set<String> kept = new TreeSet<>();
        classes.keySet().stream().filter(name -> isApi(name, classes)).forEach(name -> keep(name, classes, kept));
        try (ZipOutputStream jar = new ZipOutputStream(Files.newOutputStream(Path.of(args[1])))) {
            for (String name : kept) {
                ClassWriter writer = new ClassWriter(0);
                classes.get(name).accept(withoutInternals(writer), ClassReader.SKIP_CODE | ClassReader.SKIP_DEBUG);
                ZipEntry entry = new ZipEntry(name + ".class");
                entry.setTimeLocal(DATE);
                jar.putNextEntry(entry);
                jar.write(writer.toByteArray());
            }
        }
    }

    private static Map<String, ClassReader> read(Path folder) throws IOException {
        Map<String, ClassReader> classes = new TreeMap<>();
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.filter(f -> f.toString().endsWith(".class")).toList()) {
                ClassReader reader = new ClassReader(Files.readAllBytes(file));
                classes.put(reader.getClassName(), reader);
            }
        }
        return classes;
    }

    private static boolean internal(String signature) {
        return signature != null && signature.contains("/internal/");
    }

    /** A class may implement an internal interface, and name internal types to do so. No program can rely on that. */
    private static ClassVisitor withoutInternals(ClassVisitor next) {
        return new ClassVisitor(Opcodes.ASM9, next) {
            @Override
            public void visit(int version, int access, String name, String signature, String parent, String[] interfaces) {
                String[] kept = Stream.of(interfaces).filter(type -> !internal(type)).toArray(String[]::new);
                super.visit(version, access, name, internal(signature) ? null : signature, parent, kept);
            }

            @Override
            public MethodVisitor visitMethod(int access, String name, String types, String signature, String[] thrown) {
                return internal(types) || internal(signature) ? null : super.visitMethod(access, name, types, signature, thrown);
            }
        };
    }

    /** A public type within a hidden one is hidden too. */
    private static boolean isApi(String name, Map<String, ClassReader> classes) {
        int nesting = name.lastIndexOf('$');
        return !internal(name)
                && (classes.get(name).getAccess() & Opcodes.ACC_PUBLIC) != 0
                && (nesting < 0 || isApi(name.substring(0, nesting), classes));
    }

    /** A type inherits public members from its supertypes, even from hidden ones. */
    private static void keep(String name, Map<String, ClassReader> classes, Set<String> kept) {
        ClassReader type = classes.get(name);
        if (type != null && !internal(name) && kept.add(name)) {
            Stream.concat(Stream.of(type.getSuperName()), Stream.of(type.getInterfaces()))
                    .forEach(parent -> keep(parent, classes, kept));
        }
    }
}
