package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.pdfbox.Loader;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.text.PDFTextStripper;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.print.PrintOptions;

/** Reports as Chromium shows them: on a desk, on a phone and on paper. */
class BrowserTest {
    private static final String TITLE = "<script>document.title='ran'</script> & \"mine\"";
    private static final String NAME = "<img src=x>";

    @TempDir
    static Path folder;

    private static ChromeDriver browser;

    @BeforeAll
    static void makeReportsAndOpenABrowser() throws IOException {
        Optional<File> chromium = onPath("chromium");
        Optional<File> driver = onPath("chromedriver");
        assumeTrue(
                System.getenv("LONGSHOT_PYTHON") != null || (chromium.isPresent() && driver.isPresent()),
                "Chromium or its driver is not on the PATH");
        run(
                "tail",
                "system: {type: ornstein-uhlenbeck}\nevent: {thresholds: [2, 2.5, 90]}\nestimator: {type: splitting, budget: 30000, weights: {type: fixed, c: 4}, compare: true}");
        run("design", """
                inputs: [{name: '%s', distribution: normal, mean: 0, sd: 1}, {name: b, distribution: normal, mean: 0, sd: 1}]
                blackbox: {type: oscillator}
                event: {thresholds: [0.3]}
                design: {criterion: latin-hypercube, initial: 12, iterations: 0}
                """.formatted(NAME));
        ChromeOptions options = new ChromeOptions()
                .setBinary(chromium.orElseThrow())
                .addArguments(
                        "--headless",
                        "--disable-gpu",
                        "--disable-quic",
                        "--no-first-run",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync");
        if (System.getProperty("user.name").equals("root")) {
            options.addArguments("--no-sandbox");
        }
        browser = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(driver.orElseThrow())
                        .build(),
                options);
    }

    @AfterAll
    static void closeIt() {
        if (browser != null) {
            browser.quit();
        }
    }

    @ParameterizedTest
    @CsvSource({"tail,1280,720", "tail,360,640", "design,1280,720", "design,360,640"})
    void theFirstScreenHasTheAnswerAndNothingIsCutOffOrTooSmall(String run, int width, int height) {
        open(run, width, height);
        assertTrue(browser.findElement(By.className("answer")).getText().startsWith("The chance that "));
        assertTrue(number("document.querySelector('.verdict p').getBoundingClientRect().bottom") < height);
        assertTrue(number("document.documentElement.scrollWidth") <= width);
        assertEquals(List.of(), found(".number", "e.getClientRects().length > 1"));
        assertEquals(List.of(), found(".table", "e.scrollWidth > e.clientWidth + 1"));
        assertEquals(
                List.of(),
                found(
                        "svg text",
                        "parseFloat(e.getAttribute('font-size')) * Math.hypot(e.getScreenCTM().a, e.getScreenCTM().b) < 9.5"));
        assertEquals(List.of(), found("svg text", """
                ((own, whole) => own.left < whole.left - 1 || own.right > whole.right + 1 || own.top < whole.top - 1 || own.bottom > whole.bottom + 1)
                (e.getBoundingClientRect(), e.ownerSVGElement.getBoundingClientRect())"""));
        assertEquals(List.of(), found("svg text", """
                [...e.ownerSVGElement.querySelectorAll('text')].some(other => other != e && ((a, b) =>
                Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3)
                (e.getBoundingClientRect(), other.getBoundingClientRect()))"""));
    }

    @ParameterizedTest
    @CsvSource({"tail", "design"})
    void itIsOneFileInTheRightOrderWhereUsersTextStaysText(String run) {
        open(run, 1280, 720);
        assertEquals(
                List.of("The tail", "How the event happens", "The checks", "The cost", "Settings"),
                browser.findElements(By.tagName("h2")).stream()
                        .map(WebElement::getText)
                        .toList());
        assertEquals(
                0,
                number(
                        "performance.getEntriesByType('resource').length + document.scripts.length + document.images.length"));
        assertEquals(TITLE, browser.getTitle());
        assertEquals(run.equals("design"), found("svg text", "true").contains(NAME));
    }

    @Test
    void itPrintsWithItsVerdictInWordsOnTheFirstPage() throws IOException {
        open("tail", 1280, 720);
        try (PDDocument paper = Loader.loadPDF(
                Base64.getDecoder().decode(browser.print(new PrintOptions()).getContent()))) {
            PDFTextStripper first = new PDFTextStripper();
            first.setEndPage(1);
            String text = first.getText(paper).replaceAll("\\s+", " ");
            assertTrue(
                    text.contains("Partly reliable.")
                            && text.contains("[not-reached]")
                            && text.contains("Monte Carlo, same cost"),
                    text);
            assertTrue(new PDFTextStripper().getText(paper).contains("ornstein-uhlenbeck")
                    && paper.getNumberOfPages() <= 5);
        }
    }

    private static void run(String name, String config) throws IOException {
        new Shell(folder).in(name).run("run", config, "--title", TITLE).succeeded();
    }

    private static void open(String run, int width, int height) {
        browser.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", width < 600));
        browser.get(folder.resolve(run).resolve("out/report.html").toUri().toString());
    }

    private static double number(String expression) {
        return ((Number) browser.executeScript("return " + expression)).doubleValue();
    }

    /** The text of each element e for which a condition holds. */
    private static List<?> found(String selector, String condition) {
        return (List<?>) browser.executeScript(
                "return [...document.querySelectorAll(arguments[0])].filter(e => " + condition
                        + ").map(e => e.textContent)",
                selector);
    }

    private static Optional<File> onPath(String program) {
        return Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
                .map(place -> new File(place, program))
                .filter(File::canExecute)
                .findFirst();
    }
}
