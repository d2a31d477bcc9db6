package dev.facet.formats.load;

import dev.facet.core.BadInputException;
import dev.facet.core.table.IsoDates;
import dev.facet.formats.source.Cells;
import dev.facet.formats.source.ReadOptions;
import dev.facet.formats.table.Table;
import java.util.Collections;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Two files' names for their rows, in the spellings under which they may meet. */
final class NameSpellings {
    private static final int DAY = "2024-01-31".length();
    private static final int MONTH = "2024-01".length();

    /** Such as 2024-01, 202401, 2024M1, 1/2024 or Jan 2024. */
    private static final Pattern WHOLE_MONTH =
            Pattern.compile("(?i)\\d{4}[-/.m]?\\d\\d?|(\\d\\d?|\\p{L}+)[-/. ]\\d{4}");

    private NameSpellings() {}

    /** The same spelling of the main file's names and of the further file's. */
    record Pair(RowNames own, RowNames theirs) {
        Pair map(UnaryOperator<RowNames> spelling) {
            return new Pair(spelling.apply(own), spelling.apply(theirs));
        }

        boolean both(Predicate<RowNames> holds) {
            return holds.test(own) && holds.test(theirs);
        }

        boolean either(Predicate<RowNames> holds) {
            return holds.test(own) || holds.test(theirs);
        }

        boolean meet() {
            return !Collections.disjoint(Set.copyOf(own.cells()), theirs.cells());
        }
    }

    /**
     * Dates in ISO 8601, numbers by their value, and words in lower case. Times that both have zones are moments. Where no
     * moment meets, a day or a month stands for the one row that the other file has within it.
     */
    static Pair common(Pair given, ReadOptions options, String ownSource, String theirSource) {
        Optional<RowNames> own = asDates(given.own, options, ownSource);
        Optional<RowNames> theirs = asDates(given.theirs, options, theirSource);
        if (own.isEmpty() || theirs.isEmpty()) {
            return given.map(names -> names.map(NameSpellings::plain));
        }
        Pair local = new Pair(own.get(), theirs.get());
        Pair finest = given.both(NameSpellings::hasZones)
                ? new Pair(inUtc(given.own, local.own), inUtc(given.theirs, local.theirs))
                : local;
        if (finest.meet() || !local.either(NameSpellings::areDays)) {
            return finest;
        }
        int length =
                given.either(names -> names.cells().stream().allMatch(WHOLE_MONTH.asMatchPredicate())) ? MONTH : DAY;
        Pair coarser = local.map(names -> names.map(date -> date.substring(0, length)));
        return local.both(NameSpellings::areDays) && length == DAY
                ? local
                : coarser.both(RowNames::areDistinct) ? coarser : finest;
    }

    private static Optional<RowNames> asDates(RowNames names, ReadOptions options, String source) {
        Dates dates = new Dates(names.cells());
        return dates.areAll()
                ? Optional.of(names.withCells(dates.iso(dates.isDayFirst(
                        options, false, (row, reason) -> new BadInputException(source + ": " + reason)))))
                : Optional.empty();
    }

    private static RowNames inUtc(RowNames given, RowNames local) {
        return local.withCells(IntStream.range(0, local.cells().size())
                .mapToObj(row ->
                        IsoDates.inUtc(given.cells().get(row), local.cells().get(row)))
                .toList());
    }

    private static String plain(String cell) {
        return cell.matches("[+-]?\\d{1,15}(\\.\\d*)?") ? Cells.name(Cells.fortran(cell)) : Table.folded(cell);
    }

    private static boolean hasZones(RowNames names) {
        return names.cells().stream().allMatch(IsoDates::hasZone);
    }

    private static boolean areDays(RowNames dates) {
        return dates.cells().stream().allMatch(date -> date.length() == DAY);
    }
}
