package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A simulator that is batch jobs, here and by a list. {@link SlurmTest} has the third scheduler. */
class JobsTest {
    /** A random walk in awk, which notes each call. It fails once while the file {@code trouble} exists, by what that holds. */
    static final String PROGRAM = """
            echo "$3 $5" >>calls
            if [ "$3" != 0 ] && mv trouble "trouble.$$" 2>/dev/null; then . "./trouble.$$"; fi
            if [ -e always ]; then . ./always; fi
            x=0; if [ "$1" != - ]; then read -r x <"$1"; fi
            NEW=$2 exec awk -v x="$x" -v n=$(($4 - $3)) -v seed=$(($5 % 2147483647)) 'BEGIN { srand(seed)
              for (i = 0; i < n; i++) { x += 2 * rand() - 1; printf "%.17g\\n", x }
              printf "%.17g\\n", x > ENVIRON["NEW"] }'
            """;

    static final String CONFIG = """
            system: {type: jobs, command: [sh, "it's a $job.sh"], steps: 12, dt: 1, stochastic: true, rounds: 3}
            event: {thresholds: [4]}
            estimator: {particles: 64, pilot: 10}
            """;

    @TempDir
    Path folder;

    /** In a folder whose name a shell would act on. */
    static Shell shell(Path folder, String name) throws IOException {
        Shell shell = new Shell(folder).in(name + " $(touch x) '%j\"");
        Files.writeString(shell.folder().resolve("it's a $job.sh"), PROGRAM);
        return shell;
    }

    static List<String> calls(Shell shell) throws IOException {
        return Files.readAllLines(shell.folder().resolve("calls"));
    }

    static void assertSameRun(Shell one, Shell other) throws IOException {
        for (String name : List.of("replicates.csv", "paths.nc", "restarts.csv")) {
            assertEquals(-1, Files.mismatch(one.out().resolve(name), other.out().resolve(name)), name);
        }
    }

    @Test
    void aListGivesTheBitsOfLocalJobsAndNoFinishedJobIsRunAgain() throws Exception {
        Shell local = shell(folder, "local");
        Files.writeString(local.folder().resolve("trouble"), "exit 7");
        assertTrue(local.run("run", CONFIG).succeeded().err().contains("exit code 7"));
        Shell manual = shell(folder, "manual");
        int lists = 0;
        while (manual.run("run", CONFIG, "--set", "system.scheduler=manual").code() == 3) {
            List<String> jobs = Files.readAllLines(manual.out().resolve("jobs/list.txt"));
            // One job of the second list is lost.
            assertEquals(
                    0,
                    new ProcessBuilder("sh", "-c", String.join("\n", jobs.subList(++lists == 2 ? 1 : 0, jobs.size())))
                            .start()
                            .waitFor());
        }
        assertEquals(1 + 3 + 1, lists);
        assertSameRun(local, manual);
        assertEquals(Set.copyOf(calls(local)).size(), calls(manual).size());
        assertEquals(calls(manual).size() + 1, calls(local).size());
        assertEquals(List.of(), local.files(".restart"));
        // The last file of the rarest path holds its outcome.
        String[] row = local.read("restarts.csv")
                .lines()
                .filter(line -> line.startsWith("0,"))
                .reduce((first, last) -> last)
                .orElseThrow()
                .split(",", -1);
        assertEquals(Double.parseDouble(row[2]), Double.parseDouble(local.read(row[5])));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            echo 1; : >"$2"; exit | printed 1 values for 12 steps
            seq 12; exit | without writing its restart file
            for i in $(seq 12); do echo stars; done; : >"$2"; exit | stars
            echo no licence >&2; exit 4 | no licence
            exec sleep 20 | longer than system.timeout
            """)
    void aJobThatAlwaysFailsIsNamed(String fault, String said) throws IOException {
        Shell shell = shell(folder, "bad");
        Files.writeString(shell.folder().resolve("always"), fault);
        Shell.Reply reply = shell.run(
                "run",
                CONFIG,
                "--threads=10",
                "--set",
                "system.retries=0",
                "--set",
                "system.timeout=" + (fault.contains("sleep") ? 0.3 : 60));
        assertEquals(1, reply.code(), reply.err());
        assertTrue(reply.err().contains(said) && reply.err().contains("steps from 0 to 12"), reply.err());
    }

    @Test
    void theStarterPassesItsCheckAndAProgramThatIgnoresItsSeedDoesNot() throws IOException {
        Shell.call("init", "jobs", "--out", folder.toString()).succeeded();
        assertTrue(Shell.call("check", folder.resolve("jobs.yaml").toString())
                .succeeded()
                .out()
                .contains("A few jobs ran here"));
        Shell shell = shell(folder, "check");
        shell.run("check", CONFIG.replace("true", "false")).refused("its steps depend on SEED");
        shell.run("check", CONFIG, "--set", "estimator={type: ams}").refused("batch jobs are run by one population");
        shell.run("check", CONFIG + "keep: {every: 3}").refused("keep.every", "of 4 steps");
    }
}
