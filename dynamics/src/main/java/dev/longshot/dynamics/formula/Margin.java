package dev.longshot.dynamics.formula;

import java.util.Optional;
import java.util.stream.Stream;

/** Turns a condition into a number that is positive where it holds, and negative where it does not. */
final class Margin {
    private Margin() {}

    /** Nothing for a term that is no condition. */
    static Optional<Term> of(Term term) {
        if (term instanceof Term.Call call && call.function() == Elementary.NOT) {
            return Optional.of(negated(ofAny(call.argument())));
        }
        if (!(term instanceof Term.Chain chain)) {
            return Optional.empty();
        }
        Term.Link link = chain.links().get(0);
        Term excess = Term.of(chain.first(), Operator.SUBTRACT, link.operand());
        return switch (link.operator()) {
            case GREATER, AT_LEAST -> Optional.of(excess);
            case LESS, AT_MOST -> Optional.of(negated(excess));
            case EQUAL -> Optional.of(negated(new Term.Call(Elementary.ABS, excess)));
            case UNEQUAL -> Optional.of(new Term.Call(Elementary.ABS, excess));
            case AND -> Optional.of(joined(chain, Operator.MIN));
            case OR -> Optional.of(joined(chain, Operator.MAX));
            default -> Optional.empty();
        };
    }

    /** Within a condition, any number but 0 is true. */
    private static Term ofAny(Term term) {
        return of(term).orElseGet(() -> new Term.Call(Elementary.ABS, term));
    }

    private static Term joined(Term.Chain chain, Operator by) {
        Stream<Term.Link> links = chain.links().stream().map(link -> new Term.Link(by, ofAny(link.operand())));
        return Term.chain(ofAny(chain.first()), links.toList());
    }

    private static Term negated(Term term) {
        return Term.of(new Term.Constant(-1), Operator.MULTIPLY, term);
    }
}
