package dev.longshot.pipeline.internal.cli;

import dev.longshot.pipeline.internal.support.BadInputException;
import dev.longshot.pipeline.internal.support.Hashes;
import dev.longshot.pipeline.internal.support.Resources;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ProxySelector;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** The places that the files of an optional part may come from: a folder, or a Maven repository. */
final class Artifacts {
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    private final Optional<Path> folder;
    private final Optional<String> repository;
    private final Map<String, Path> byName = new HashMap<>();

    /**
     * One file.
     *
     * @param sha256 empty if only the repository's own checksum is known
     * @param path within a repository
     */
    record Artifact(String sha256, String path) {
        String name() {
            return path.substring(path.lastIndexOf('/') + 1);
        }
    }

    /** @param from a folder or a repository's address; by default the user's local repository, and then Maven's usual one */
    Artifacts(Optional<String> from) throws IOException {
        boolean remote = from.filter(text -> text.matches("https?://.*")).isPresent();
        repository = from.isPresent() ? from.filter(text -> remote) : usualRepository();
        folder = from.isEmpty()
                ? Optional.of(Path.of(System.getProperty("user.home"), ".m2", "repository"))
                : from.filter(text -> !remote).map(Path::of);
        if (from.isPresent() && !remote) {
            if (!Files.isDirectory(folder.orElseThrow())) {
                throw new BadInputException(
                        "--from: " + from.get() + " is neither a folder nor an address that starts with https://");
            }
            index(folder.orElseThrow());
        }
    }

    /** Notes the files below a folder. A link that leads in a circle, or a subfolder that cannot be read, is passed over. */
    private void index(Path root) throws IOException {
        Files.walkFileTree(root, Set.of(FileVisitOption.FOLLOW_LINKS), Integer.MAX_VALUE, new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
                if (attributes.isRegularFile()) {
                    byName.put(String.valueOf(file.getFileName()), file);
                }
                return FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFileFailed(Path file, IOException cause) throws IOException {
                if (file.equals(root)) {
                    throw cause;
                }
                return FileVisitResult.CONTINUE;
            }
        });
    }

    /** Writes one to a file, and checks it. */
    void copy(Artifact artifact, Path target) throws IOException {
        Optional<Path> near = Optional.ofNullable(byName.get(artifact.name()))
                .or(() -> folder.map(root -> root.resolve(artifact.path)).filter(Files::isRegularFile));
        boolean sound = true;
        if (near.isPresent()) {
            Files.copy(near.get(), target);
        } else {
            URI address = URI.create(repository
                    .map(root -> StringUtils.stripEnd(root, "/") + "/" + artifact.path)
                    .orElseThrow(() -> new BadInputException("--from: there is no " + artifact.name() + " in "
                            + folder.orElseThrow() + "; fill a folder with --save, on a machine that has a network")));
            get(address, HttpResponse.BodyHandlers.ofFile(target));
            sound = !artifact.sha256.isEmpty()
                    || get(URI.create(address + ".sha1"), HttpResponse.BodyHandlers.ofString())
                            .startsWith(new DigestUtils("SHA-1").digestAsHex(target));
        }
        if (!sound || !(artifact.sha256.isEmpty() || artifact.sha256.equals(Hashes.ofFile(target)))) {
            throw new IOException(
                    artifact.name() + " is not the file that this Longshot was built with; it may be cut short");
        }
    }

    private static <T> T get(URI address, HttpResponse.BodyHandler<T> body) throws IOException {
        HttpClient.Builder client = HttpClient.newBuilder()
                .followRedirects(HttpClient.Redirect.NORMAL)
                .connectTimeout(PATIENCE);
        Stream.of("https_proxy", "HTTPS_PROXY")
                .flatMap(name -> Stream.ofNullable(System.getenv(name)))
                .filter(proxy -> address.getScheme().equals("https") && proxy.matches("https?://[^/@]+:\\d+/?"))
                .map(URI::create)
                .findFirst()
                .ifPresent(proxy ->
                        client.proxy(ProxySelector.of(new InetSocketAddress(proxy.getHost(), proxy.getPort()))));
        try {
            HttpResponse<T> reply = client.build()
                    .send(HttpRequest.newBuilder(address).timeout(PATIENCE).build(), body);
            if (reply.statusCode() != 200) {
                throw new IOException("the reply had status " + reply.statusCode());
            }
            return reply.body();
        } catch (IOException e) {
            throw new IOException(address + " could not be fetched (" + ExceptionUtils.getRootCauseMessage(e) + ")", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IOException("Longshot was interrupted", e);
        }
    }

    private static Optional<String> usualRepository() throws IOException {
        Path own = Resources.jarOf(Artifacts.class);
        if (!Files.isRegularFile(own)) {
            return Optional.empty();
        }
        try (JarFile jar = new JarFile(own.toFile())) {
            return Optional.ofNullable(jar.getManifest().getMainAttributes().getValue("Artifact-Repository"));
        }
    }
}
