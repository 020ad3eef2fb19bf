package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.lang3.ArrayUtils;
import org.junit.jupiter.api.Assumptions;

/** A Slurm of one node, in a network of its own that has only the loopback. It needs root, and a test without it is skipped. */
final class OwnSlurm implements AutoCloseable {
    private static final String START = """
            set -e
            ip link set lo up; ip addr add 127.0.0.2/8 dev lo; hostname localhost
            head -c 128 /dev/urandom >key; chmod 400 key
            munged -F -f --key-file="$PWD/key" --socket="$PWD/munge" --pid-file="$PWD/munge.pid" --seed-file="$PWD/munge.seed" &
            until [ -S munge ]; do sleep 0.1; done
            slurmctld -D &
            slurmd -D &
            wait
            """;

    private static final String SETTINGS = """
            ClusterName=test
            SlurmctldHost=localhost(127.0.0.1)
            SlurmUser=root
            AuthInfo=socket=HERE/munge,cred_expire=5
            ProctrackType=proctrack/linuxproc
            TaskPlugin=task/none
            MpiDefault=none
            SelectType=select/cons_tres
            SelectTypeParameters=CR_CPU
            SlurmdParameters=config_overrides
            SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
            StateSaveLocation=HERE/state
            SlurmdSpoolDir=HERE/spool
            SlurmctldPidFile=HERE/control.pid
            SlurmdPidFile=HERE/node.pid
            NodeName=localhost NodeAddr=127.0.0.1 CPUs=16
            PartitionName=all Nodes=localhost Default=YES
            """;

    private final Path home;
    private final Process daemons;

    /** With a command {@code longshot} that runs the test's classes. */
    OwnSlurm(Path folder) throws IOException, InterruptedException {
        this(
                folder,
                "'" + Path.of(System.getProperty("java.home"), "bin", "java")
                        + "' --add-modules=jdk.incubator.vector -cp '" + System.getProperty("java.class.path")
                        + "' dev.longshot.pipeline.Longshot");
    }

    /** @param launcher what the command {@code longshot} runs, as a shell reads it */
    OwnSlurm(Path folder, String launcher) throws IOException, InterruptedException {
        home = Files.createDirectories(folder.resolve("slurm"));
        Assumptions.assumeTrue(
                inHome(
                                        "sh",
                                        "-c",
                                        "command -v slurmctld slurmd && command -v munged && command -v ip && unshare -n -u true")
                                .start()
                                .waitFor()
                        == 0,
                "this needs Slurm, munge and iproute2, and the right to make a network");
        Files.writeString(home.resolve("slurm.conf"), SETTINGS.replace("HERE", home.toString()));
        Files.writeString(home.resolve("longshot"), "#!/bin/sh\nexec " + launcher + " \"$@\"\n")
                .toFile()
                .setExecutable(true);
        daemons = inHome("unshare", "-n", "-u", "sh", "-c", START)
                .redirectOutput(home.resolve("daemons").toFile())
                .start();
        while (Files.notExists(home.resolve("munge"))
                || !call("sinfo", "--noheader", "--format=%t").contains("idle")) {
            assertTrue(daemons.isAlive(), Files.readString(home.resolve("daemons")));
            Thread.sleep(200);
        }
    }

    /** Starts a command that sees this Slurm. */
    Process start(Path directory, String... command) throws IOException {
        return within(command).directory(directory.toFile()).start();
    }

    String call(String... command) throws IOException {
        return new String(
                within(command)
                        .redirectOutput(ProcessBuilder.Redirect.PIPE)
                        .start()
                        .getInputStream()
                        .readAllBytes(),
                StandardCharsets.UTF_8);
    }

    /** Submits a script, and waits until it has left the queue. */
    void runToEnd(Path directory, String... arguments) throws IOException, InterruptedException {
        assertEquals(
                0,
                start(
                                directory,
                                ArrayUtils.addAll(
                                        new String[] {"sbatch", "--output=" + home.resolve("log")}, arguments))
                        .waitFor(),
                log());
        while (!call("squeue", "--noheader").isBlank()) {
            Thread.sleep(300);
        }
    }

    long submissions() throws IOException {
        return Files.readAllLines(home.resolve("daemons")).stream()
                .filter(line -> line.contains("_slurm_rpc_submit_batch_job: JobId"))
                .count();
    }

    /** What the commands have printed. */
    String log() throws IOException {
        return Files.readString(home.resolve("log"));
    }

    @Override
    public void close() throws IOException {
        call("scancel", "--partition=all");
        List<ProcessHandle> all = daemons.descendants().toList();
        all.forEach(ProcessHandle::destroyForcibly);
        daemons.onExit().join();
    }

    private ProcessBuilder within(String... command) {
        return inHome(
                ArrayUtils.addAll(new String[] {"nsenter", "-t", String.valueOf(daemons.pid()), "-n", "-u"}, command));
    }

    private ProcessBuilder inHome(String... command) {
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(home.toFile())
                .redirectErrorStream(true)
                .redirectOutput(
                        ProcessBuilder.Redirect.appendTo(home.resolve("log").toFile()));
        builder.environment().put("SLURM_CONF", home.resolve("slurm.conf").toString());
        builder.environment().merge("PATH", home + ":/usr/sbin", (path, own) -> own + ":" + path);
        return builder;
    }
}
