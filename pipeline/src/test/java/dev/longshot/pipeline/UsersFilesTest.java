package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Longshot replaces only what it wrote. */
class UsersFilesTest {
    private static final String OU = Shell.SMALL_OU + "estimator: {type: monte-carlo, particles: 100, replicates: 2}";
    private static final String DESIGN =
            "inputs: [{name: x, distribution: normal, mean: 0, sd: 1}]\nblackbox: {type: formula, expression: x}\ndesign: {initial: 5, iterations: 0}\n";

    @TempDir
    Path folder;

    private Path mine(String name) throws IOException {
        Path file = new Shell(folder).out().resolve(name);
        Files.createDirectories(file.getParent());
        return Files.writeString(file, "mine\n");
    }

    private Shell.Reply call(String command) throws IOException {
        Shell shell = new Shell(folder);
        return switch (command) {
            case "design" -> shell.run("run", DESIGN);
            case "fit" ->
                shell.run(
                        "fit",
                        DESIGN,
                        "--data",
                        Files.writeString(folder.resolve("runs.csv"), "x,y\n-2,4\n-1,1\n0,0\n1,1\n2,4\n")
                                .toString());
            case "paths" ->
                Shell.call(
                        "paths",
                        "../examples/synthetic-relight.csv",
                        "--threshold",
                        "60",
                        "--tail",
                        "lower",
                        "--out",
                        shell.out().toString());
            case "train" ->
                shell.run(
                        "train",
                        Shell.SMALL_OU
                                + "estimator: {replicates: 2, selections: 2, pilot: 100, weights: {type: look-ahead, points: 20}}");
            default -> shell.run(command, OU);
        };
    }

    @ParameterizedTest
    @CsvSource({
        "run,config.yaml",
        "run,result.json",
        "run,report.html",
        "run,replicates.csv",
        "run,figures/tail.svg",
        "design,samples.csv",
        "fit,samples.csv",
        "fit,surrogate.npz",
        "paths,rare-path.csv",
        "paths,paths.json",
        "train,score.npz",
        "train,training.html",
        "simulate,trajectory.npy"
    })
    @Tag("long")
    void aUsersFileUnderAResultsNameIsKeptAndNamed(String command, String name) throws IOException {
        Path file = mine(name);
        call(command).refused(file.toString(), "choose another folder");
        assertEquals("mine\n", Files.readString(file));
        Files.delete(file);
        call(command).succeeded();
    }

    @Test
    void theRefusalComesBeforeTheWork() throws IOException {
        mine("result.json");
        call("run").refused("result.json");
        assertFalse(Files.exists(new Shell(folder).out().resolve("stages")));
    }

    @Test
    void filesThatThisRunDoesNotWriteAreNotTidiedAwayUnlessTheyAreItsOwn() throws IOException {
        Shell shell = new Shell(folder);
        shell.run("run", Shell.SMALL_OU + "estimator: {particles: 50, replicates: 2, selections: 4, weights: {c: 1}}")
                .succeeded();
        Path edited = mine("figures/pruning.svg");
        Path table = Files.writeString(shell.out().resolve("density.csv"), "value,density,lower,upper\n");
        call("run").succeeded();
        assertTrue(Files.exists(edited) && Files.exists(table));
        assertFalse(Files.exists(shell.out().resolve("figures/genealogy.svg"))
                || Files.exists(shell.out().resolve("mean-paths.csv")));
    }

    @Test
    void aResultThatTheUserEditedIsTheirs() throws IOException {
        call("run").succeeded();
        Path page = mine("report.html");
        call("run").refused("changed since");
        Shell.call("report", page.getParent().toString()).refused("changed since");
    }

    @Test
    void aFolderOfTheFirstVersionIsToldByItsContent() throws IOException {
        for (String command : List.of("design", "paths", "train", "simulate", "run")) {
            call(command).succeeded();
            Files.delete(new Shell(folder).out().resolve(".longshot.files"));
            call(command).succeeded();
        }
        Files.delete(new Shell(folder).out().resolve(".longshot.files"));
        mine("config.yaml");
        call("run").refused("config.yaml");
    }
}
