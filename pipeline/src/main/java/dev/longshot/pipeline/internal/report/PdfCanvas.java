package dev.longshot.pipeline.internal.report;

import dev.longshot.pipeline.internal.report.Canvas.Anchor;
import dev.longshot.pipeline.internal.report.Canvas.Pen;
import dev.longshot.pipeline.internal.report.Canvas.Point;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.io.function.IORunnable;
import org.apache.commons.io.function.Uncheck;
import org.apache.fontbox.ttf.TTFParser;
import org.apache.fontbox.ttf.TrueTypeFont;
import org.apache.pdfbox.io.RandomAccessReadBuffer;
import org.apache.pdfbox.pdfwriter.compress.CompressParameters;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.pdmodel.PDPage;
import org.apache.pdfbox.pdmodel.PDPageContentStream;
import org.apache.pdfbox.pdmodel.common.PDRectangle;
import org.apache.pdfbox.pdmodel.font.PDType0Font;
import org.apache.pdfbox.pdmodel.graphics.state.PDExtendedGraphicsState;
import org.apache.pdfbox.util.Matrix;

/** A chart as a PDF with its font embedded, as LaTeX and journals want it. It is for one thread at a time. */
final class PdfCanvas implements Canvas {
    /** PDFBox brings this font, so the machine needs none. */
    private static final String FONT = "/org/apache/pdfbox/resources/ttf/LiberationSans-Regular.ttf";

    /** The points in one unit of a chart. The usual chart is then as wide as a column of a paper. */
    private static final float SCALE = 0.52f;

    private static final int ROUND = 1;

    private final PDPageContentStream page;
    private final PDType0Font font;
    private final Map<Integer, PDExtendedGraphicsState> opacities = new HashMap<>();

    private PdfCanvas(PDPageContentStream page, PDType0Font font) {
        this.page = page;
        this.font = font;
    }

    /** The font for some calls of {@link #of}. */
    static TrueTypeFont typeface() {
        try (InputStream in = PDDocument.class.getResourceAsStream(FONT)) {
            TrueTypeFont typeface = new TTFParser().parse(new RandomAccessReadBuffer(in));
            typeface.setEnableGsub(false);
            return typeface;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static byte[] of(Chart chart, TrueTypeFont typeface) {
        try (PDDocument document = new PDDocument()) {
            PDPage sheet = new PDPage(new PDRectangle(SCALE * chart.width(), SCALE * chart.height()));
            document.addPage(sheet);
            try (PDPageContentStream page = new PDPageContentStream(document, sheet)) {
                page.transform(new Matrix(SCALE, 0, 0, -SCALE, 0, SCALE * chart.height()));
                page.setLineJoinStyle(ROUND);
                chart.draw(new PdfCanvas(page, PDType0Font.load(document, typeface, true)));
            }
            document.getDocumentInformation().setProducer(MAKER);
            // The id would otherwise come from the clock.
            document.setDocumentId(0L);
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            document.save(bytes, CompressParameters.NO_COMPRESSION);
            return bytes.toByteArray();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void stroke(List<List<Point>> lines, Pen pen) {
        paint(pen.colour(), () -> {
            page.setLineWidth((float) pen.width());
            float[] dashes = new float[pen.dashes().size()];
            IntStream.range(0, dashes.length)
                    .forEach(i -> dashes[i] = pen.dashes().get(i));
            page.setLineDashPattern(dashes, 0);
            outline(lines);
            page.stroke();
        });
    }

    @Override
    public void fill(List<List<Point>> polygons, int colour) {
        paint(colour, () -> {
            outline(polygons);
            page.fill();
        });
    }

    @Override
    public void text(Point baseline, Anchor anchor, double size, String text, String exponent) {
        String known = text.codePoints()
                .mapToObj(Character::toString)
                .map(this::orPlaceholder)
                .collect(Collectors.joining());
        paint(Chart.INK, () -> {
            double width = size * (font.getStringWidth(known) + Chart.SMALL * font.getStringWidth(exponent)) / 1_000;
            float x = (float) baseline.x();
            float y = (float) baseline.y();
            page.beginText();
            page.setTextMatrix(
                    switch (anchor) {
                        case START -> new Matrix(1, 0, 0, -1, x, y);
                        case MIDDLE -> new Matrix(1, 0, 0, -1, (float) (x - width / 2), y);
                        case END -> new Matrix(1, 0, 0, -1, (float) (x - width), y);
                        case UPRIGHT -> new Matrix(0, -1, -1, 0, x, (float) (y + width / 2));
                    });
            page.setFont(font, (float) size);
            page.showText(known);
            if (!exponent.isEmpty()) {
                page.setFont(font, (float) (Chart.SMALL * size));
                page.setTextRise((float) (Chart.RAISE * size));
                page.showText(exponent);
                page.setTextRise(0);
            }
            page.endText();
        });
    }

    private String orPlaceholder(String character) {
        try {
            return font.encode(character).length > 0 ? character : "?";
        } catch (IllegalArgumentException | IOException notInTheFont) {
            return "?";
        }
    }

    private void paint(int colour, IORunnable shape) {
        Uncheck.run(() -> {
            page.setGraphicsStateParameters(opacities.computeIfAbsent(colour >>> 24, alpha -> {
                PDExtendedGraphicsState state = new PDExtendedGraphicsState();
                state.setStrokingAlphaConstant(alpha / 255f);
                state.setNonStrokingAlphaConstant(alpha / 255f);
                return state;
            }));
            float red = (colour >> 16 & 255) / 255f;
            float green = (colour >> 8 & 255) / 255f;
            float blue = (colour & 255) / 255f;
            page.setStrokingColor(red, green, blue);
            page.setNonStrokingColor(red, green, blue);
            shape.run();
        });
    }

    private void outline(List<List<Point>> paths) throws IOException {
        for (List<Point> path : paths) {
            page.moveTo((float) path.get(0).x(), (float) path.get(0).y());
            for (Point point : path.subList(1, path.size())) {
                page.lineTo((float) point.x(), (float) point.y());
            }
        }
    }
}
