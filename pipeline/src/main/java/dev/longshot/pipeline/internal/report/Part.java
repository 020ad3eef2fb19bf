package dev.longshot.pipeline.internal.report;

import java.util.stream.Stream;

/** The sections of a page, in their order. A figure or a table is placed by its name, which serves the stored pages of every version. */
enum Part {
    TAIL("The tail"),
    ROUTE("How the event happens"),
    CHECKS("The checks"),
    COST("The cost");

    final String heading;

    Part(String heading) {
        this.heading = heading;
    }

    static Part of(Figure figure) {
        return switch (figure.name()) {
            case "tail", "density", "return-levels", "sweep" -> TAIL;
            case "composite",
                    "distinct-routes",
                    "event-paths",
                    "routes",
                    "genealogy",
                    "rare-paths",
                    "instanton-history",
                    "instanton",
                    "sobol",
                    "surrogate" -> ROUTE;
            case "gain" -> COST;
            default -> figure.name().startsWith("effect-") ? ROUTE : CHECKS;
        };
    }

    static Part of(TextTable table) {
        String title = table.title();
        if (Stream.of("The density", "The level", "Reliability index").anyMatch(title::startsWith)) {
            return TAIL;
        }
        return title.startsWith("Cost") ? COST : title.startsWith("How ") ? ROUTE : CHECKS;
    }
}
