package dev.longshot.pipeline;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The rules of docs/architecture.md. Its diagram is read here, so it cannot go stale. */
class ArchitectureTest {
    private static final String ROOT = "dev.longshot.";
    private static final int MOST_TYPES = 45;

    private static final JavaClasses MAIN = new ClassFileImporter()
            .withImportOption(location -> !location.contains("test-classes")
                    && !location.contains("Test")
                    && !location.contains("/Shell")
                    && !location.contains("/internal/torch/"))
            .importPackages(Stream.of("dynamics", "datasets", "sampling", "models", "pipeline")
                    .map(module -> ROOT + module)
                    .toList());

    private static final Map<String, List<String>> MODULES = Map.of(
            "dynamics", List.of(),
            "datasets", List.of(),
            "sampling", List.of("dynamics"),
            "models", List.of("dynamics", "sampling", "datasets"),
            "pipeline", List.of("dynamics", "sampling", "datasets", "models"));

    /** Each package's place in its module's row of the diagram. Those in one pair of braces share a place. */
    private static Map<String, Integer> layers() throws IOException {
        String diagram =
                Files.readString(Path.of("..", "docs", "architecture.md")).split("```")[1];
        Map<String, Integer> layers = new HashMap<>();
        for (String row : diagram.replaceAll("\\n {4,}", " ")
                .lines()
                .filter(line -> line.matches("[a-z]+ .*"))
                .toList()) {
            String module = row.split(" ")[0];
            String[] places = row.substring(module.length()).split("→");
            for (int place = 0; place < places.length; place++) {
                for (String name : places[place].replaceAll("[{}]", "").split(",")) {
                    layers.put(
                            ROOT
                                    + module
                                    + (name.strip().equals("API")
                                            ? ""
                                            : "." + name.strip().replace("·", "internal.")),
                            place);
                }
            }
        }
        return layers;
    }

    private static String module(JavaClass type) {
        return type.getPackageName().split("\\.")[2];
    }

    @Test
    void theDiagramHasEveryPackageAndNoOther() throws IOException {
        assertEquals(
                MAIN.stream().map(JavaClass::getPackageName).collect(Collectors.toCollection(TreeSet::new)),
                new TreeSet<>(layers().keySet()));
    }

    @Test
    void aPackageUsesOnlyThoseBeforeItAndTheModulesBelow() throws IOException {
        Map<String, Integer> layers = layers();
        assertEquals(
                List.of(),
                MAIN.stream()
                        .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                        .filter(use -> use.getTargetClass().getPackageName().startsWith(ROOT))
                        .filter(use -> {
                            JavaClass from = use.getOriginClass();
                            JavaClass to = use.getTargetClass();
                            return !from.getPackageName().equals(to.getPackageName())
                                    && (module(from).equals(module(to))
                                            ? layers.getOrDefault(from.getPackageName(), 0)
                                                    <= layers.getOrDefault(to.getPackageName(), 0)
                                            : !MODULES.get(module(from)).contains(module(to)));
                        })
                        .map(use -> use.getDescription())
                        .toList());
    }

    @Test
    void noPackageIsInACycle() {
        slices().matching("dev.(**)").should().beFreeOfCycles().check(MAIN);
    }

    @Test
    void noNameIsUsedTwice() {
        assertEquals(
                List.of(),
                MAIN.stream()
                        .filter(type ->
                                type.isTopLevelClass() && !type.getSimpleName().equals("package-info"))
                        .collect(Collectors.groupingBy(JavaClass::getSimpleName))
                        .values()
                        .stream()
                        .filter(same -> same.size() > 1)
                        .toList());
    }

    @Test
    void noPackageIsTooLarge() {
        MAIN.stream()
                .filter(type -> type.isTopLevelClass() && !type.getSimpleName().equals("package-info"))
                .collect(Collectors.groupingBy(JavaClass::getPackageName, Collectors.counting()))
                .forEach((name, types) -> assertTrue(types <= MOST_TYPES, name + " has " + types + " types"));
    }

    @Test
    void theLibraryNeedsNoHeavyDependencyAndNeitherPrintsNorWrites() {
        noClasses()
                .that()
                .resideInAnyPackage("dev.longshot.dynamics..", "dev.longshot.sampling..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "org.nd4j..", "org.deeplearning4j..", "smile..", "org.apache.spark..", "com.google.gson..")
                .orShould()
                .dependOnClassesThat()
                .belongToAnyOf(Files.class, FileChannel.class, File.class)
                .orShould()
                .accessField(System.class, "out")
                .orShould()
                .accessField(System.class, "err")
                .check(MAIN);
    }

    @Test
    void theCommandLineIsAllOfThePipelinesApi() {
        classes()
                .that()
                .resideInAPackage("dev.longshot.pipeline..")
                .and()
                .resideOutsideOfPackage("..internal..")
                .and()
                .arePublic()
                .should()
                .be(Longshot.class)
                .check(MAIN);
    }

    @Test
    void noPublicSignatureShowsAnInternalType() {
        assertEquals(
                List.of(),
                MAIN.stream()
                        .filter(type -> !type.getPackageName().contains(".internal")
                                && Stream.iterate(
                                                Optional.of(type),
                                                Optional::isPresent,
                                                inner -> inner.get().getEnclosingClass())
                                        .allMatch(outer ->
                                                outer.get().getModifiers().contains(JavaModifier.PUBLIC)))
                        .flatMap(type -> type.getMembers().stream())
                        .filter(member -> member.getModifiers().contains(JavaModifier.PUBLIC))
                        .filter(member -> member.getAllInvolvedRawTypes().stream()
                                .anyMatch(type -> type.getPackageName().matches("dev\\.longshot.*\\.internal.*")))
                        .map(member -> member.getFullName())
                        .toList());
    }
}
