package dev.facet.formats.load;

import dev.facet.core.Dataset;
import dev.facet.core.kernel.Vectors;
import dev.facet.formats.source.Cells;
import dev.facet.formats.source.ReadOptions;
import dev.facet.formats.table.ChosenRows;
import dev.facet.formats.table.Table;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Puts a further file's rows in the order of the main file's: by name where both have names, and otherwise by position. */
final class RowJoin {
    private static final int EXAMPLES = 3;

    private final Main main;
    private final Table other;
    private final List<RowNames> theirs;
    private final ReadOptions options;

    /** The names that meet best, if both files have any. */
    private final Optional<Match> match;

    /**
     * What the further file must have a row for.
     *
     * @param kind such as row or column
     * @param header the names that would be the rows' if it were transposed
     * @param mayDrop whether rows that meet none can be left out
     */
    record Main(
            String source,
            String kind,
            int count,
            List<RowNames> names,
            List<String> header,
            boolean mayDrop,
            Table.Order order) {
        static Main ofRows(Selection selection, List<RowNames> names) {
            Table table = selection.table;
            return new Main(
                    table.source, "row", table.rows(), names, table.headerOf(selection.all()), true, table.order);
        }

        /** The variables of a matrix, by their names if it has any. */
        static Main ofColumns(Dataset data, int count) {
            List<RowNames> names = Stream.ofNullable(data.texts().get("columns"))
                    .map(cells -> new RowNames("", cells, List.of(), false))
                    .toList();
            return new Main("the main file", "column", count, names, List.of(), false, Table.Order.AS_WRITTEN);
        }
    }

    /** Two sides' names as they were given, the further one's as they were compared, and each main row's place among those. */
    private static final class Match {
        final RowNames own;
        final RowNames theirs;
        final NameSpellings.Pair spelling;
        final List<String> compared;
        final int[] places;
        final int met;
        final long distinct;

        Match(NameSpellings.Pair given, NameSpellings.Pair spelling) {
            own = given.own();
            theirs = given.theirs();
            this.spelling = spelling;
            RowNames spelt = spelling.theirs();
            RowNames wanted = spelling.own();
            compared = spelt.cells().equals(wanted.cells()) ? List.of() : spelt.cells();
            places = spelt.placesOf(wanted);
            met = Vectors.where(places.length, row -> places[row] >= 0).length;
            distinct = Arrays.stream(places)
                    .filter(place -> place >= 0)
                    .mapToObj(spelt.cells()::get)
                    .distinct()
                    .count();
        }

        boolean isTentative() {
            return own.tentative() || theirs.tentative();
        }

        boolean keepsOrder() {
            return places.length == theirs.cells().size() && Arrays.equals(places, Vectors.range(places.length));
        }
    }

    RowJoin(Main main, Table other, List<RowNames> theirs, ReadOptions options) {
        this.main = main;
        this.other = other;
        this.theirs = RowNames.withNumbers(theirs, other.order, other.rows(), main.names);
        this.options = options;
        boolean byPosition = options.is("join", "position");
        match = matches(byPosition)
                .filter(each -> !each.isTentative() || 2 * each.met > main.count)
                .filter(each -> !(each.own.mayBeData() && (byPosition || each.keepsOrder())))
                .reduce((best, next) -> merit(next) > merit(best) ? next : best);
    }

    /** The columns of the main file that name its rows, and so are no data. */
    List<Integer> ownColumns() {
        return match.filter(
                        found -> found.own.columns().size() == 1 && (found.own.areDistinct() || !found.own.tentative()))
                .map(found -> found.own.columns())
                .orElse(List.of());
    }

    List<Integer> theirColumns() {
        return match.map(found -> found.theirs.columns()).orElse(List.of());
    }

    /** The further table with one row for each of the main file's, and a note of how they met. */
    Table joined() {
        if (match.isEmpty() && options.is("join", "names")) {
            throw other.refusal("--join names needs names for the " + main.kind + "s of both files, and "
                    + (theirs.isEmpty() ? "this one" : main.source) + " has none. Add them, or give --join position.");
        }
        return match.filter(this::isByName).map(this::byName).orElseGet(this::byPosition);
    }

    private Stream<Match> matches(boolean exactOnly) {
        List<Match> single = RowNames.withNumbers(main.names, main.order, main.count, theirs).stream()
                .flatMap(own -> theirs.stream().map(names -> match(new NameSpellings.Pair(own, names), exactOnly)))
                .toList();
        List<Match> alike = single.stream()
                .filter(each -> !each.own.heading().isEmpty()
                        && Table.folded(each.own.heading()).equals(Table.folded(each.theirs.heading())))
                .toList();
        return Stream.of(
                        alike.stream(),
                        single.stream(),
                        alike.size() < 2 ? Stream.<Match>empty() : Stream.of(together(alike)))
                .flatMap(Function.identity());
    }

    private static Match together(List<Match> parts) {
        NameSpellings.Pair names = new NameSpellings.Pair(
                RowNames.together(
                        parts.stream().map(each -> each.spelling.own()).toList()),
                RowNames.together(
                        parts.stream().map(each -> each.spelling.theirs()).toList()));
        return new Match(names, names);
    }

    /** Other spellings are tried only where the names do not meet as they stand. */
    private Match match(NameSpellings.Pair given, boolean exactOnly) {
        Match exact = new Match(given, given);
        if (exactOnly || exact.met == main.count) {
            return exact;
        }
        Match loose = new Match(given, NameSpellings.common(given, options, main.source, other.source));
        return loose.met > exact.met ? loose : exact;
    }

    /** Row numbers are names only where they pick out, or reorder, the rows of a table that has other numbers. */
    private boolean isByName(Match found) {
        boolean ownCount = found.own.onlyCount();
        boolean theirCount = found.theirs.onlyCount();
        return options.get("join")
                .map("names"::equals)
                .orElse(!(ownCount && theirCount) && !((ownCount || theirCount) && found.met < main.count));
    }

    /** Row numbers that name nothing must not hide names that fail to meet. */
    private long merit(Match found) {
        return isByName(found) || options.is("join", "position") ? found.distinct : -1;
    }

    private Table byName(Match found) {
        requireMet(found);
        requireUnambiguous(found);
        if (!found.keepsOrder()
                && options.get("join").isEmpty()
                && other.rows() == main.count
                && (found.own.onlyCount() || found.theirs.onlyCount())) {
            options.log.warn(
                    other.source + " was joined to " + main.source
                            + " by the numbers in their unnamed first columns, which are in different orders. If one of them was numbered afresh, give --join position.");
        }
        if (found.own.mayBeData()
                && !ownColumns().isEmpty()
                && options.peek("ignore").stream().noneMatch(names -> names.contains(found.own.heading()))) {
            options.log.warn(
                    Cells.quote(found.own.heading()) + " joins the rows of " + other.source + " to those of "
                            + main.source
                            + ", and so is no data. If it is, put the rows in one order. To say that it is not, give it to --ignore.");
        }
        Table joined = found.keepsOrder() ? other : new ChosenRows(other, found.places);
        joined.notes.add(Arrays.stream(found.places)
                        .filter(place -> place >= 0)
                        .distinct()
                        .count() + " of its " + Cells.count(other.rows(), "row") + " met by name"
                + (found.own.heading().isEmpty() ? "" : " in " + Cells.quote(found.own.heading())));
        return joined;
    }

    private Table byPosition() {
        if (other.rows() != main.count) {
            boolean turned =
                    main.header.size() > 1 && (meetsHeader() || Math.abs(main.header.size() - other.rows()) <= 1);
            throw other.refusal("the lengths differ: it has " + other.rows() + " rows, and " + main.source + " has "
                    + Cells.count(main.count, main.kind) + ". "
                    + (turned
                            ? "If the samples of " + main.source + " are its columns, give --transpose."
                            : "Give one row for each, and check that neither has a header of numbers."));
        }
        if (options.get("join").isEmpty() && meetsHeader()) {
            throw other.refusal(
                    transposing() + " If its rows do stand in the order of that file's, give --join position.");
        }
        if (options.get("join").isEmpty()
                && match.isEmpty()
                && theirs.stream().anyMatch(names -> !names.onlyCount())
                && main.names.stream().anyMatch(own -> Cells.isIdHeading(own.heading()))) {
            options.log.warn("The names in " + other.source + " do not meet those in " + main.source
                    + ", so their rows were paired by position. Give --join position if that is meant.");
        }
        if (options.get("join").isEmpty()
                && (main.order == Table.Order.PARTITIONED || other.order == Table.Order.PARTITIONED)) {
            options.log.warn(
                    "The rows of " + other.source + " and " + main.source
                            + " were paired by position, but a partitioned folder has lost the order that they were written in. Give both a column of ids, or --join position if that is meant.");
        }
        if (!theirs.isEmpty() || !main.names.isEmpty()) {
            other.notes.add("paired by position");
        }
        return other;
    }

    private void requireMet(Match found) {
        boolean mayDrop = main.mayDrop && found.met > 0;
        if (found.met == main.count || (mayDrop && options.is("drop-missing", "true"))) {
            return;
        }
        if (found.met == 0 && meetsHeader()) {
            throw other.refusal(transposing());
        }
        throw other.refusal("its names meet " + (found.met == 0 ? "none" : "only " + found.met) + " of the "
                + Cells.count(main.count, main.kind) + " of " + main.source + ": it lacks "
                + examples(IntStream.range(0, main.count)
                        .filter(row -> found.places[row] < 0)
                        .mapToObj(found.own.cells()::get))
                + (found.met == 0 ? ", and has " + examples(found.theirs.cells().stream()) : "") + ". Correct the names"
                + (mayDrop ? ", leave out such rows with --drop-missing" : "")
                + ", or " + (other.rows() == main.count ? "" : "give one row for each and ")
                + "pair the rows as they stand with --join position.");
    }

    private void requireUnambiguous(Match found) {
        Set<String> needed = found.compared.isEmpty()
                ? Set.of()
                : Arrays.stream(found.places)
                        .filter(place -> place >= 0)
                        .mapToObj(found.compared::get)
                        .collect(Collectors.toSet());
        Map<String, Integer> seen = new HashMap<>();
        for (int row = 0; row < found.compared.size(); row++) {
            Integer earlier = seen.put(found.compared.get(row), row);
            if (earlier != null && needed.contains(found.compared.get(row))) {
                throw other.refusal(
                        "the name " + Cells.quote(found.theirs.cells().get(row)) + " stands in both "
                                + other.place(earlier) + " and " + other.place(row)
                                + ". Keep one of them, or pair the rows as they stand with --join position.");
            }
        }
    }

    private boolean meetsHeader() {
        Set<String> header = Set.copyOf(main.header);
        return theirs.stream()
                .anyMatch(names -> !names.onlyCount()
                        && 2
                                        * names.cells().stream()
                                                .distinct()
                                                .filter(header::contains)
                                                .count()
                                > header.size());
    }

    private String transposing() {
        return "its names are those of the columns of " + main.source
                + ", not of the rows. If the samples are in columns there, give --transpose.";
    }

    private static String examples(Stream<String> names) {
        List<String> first = names.limit(EXAMPLES + 1L).map(Cells::quote).toList();
        return String.join(", ", first.subList(0, Math.min(EXAMPLES, first.size())))
                + (first.size() > EXAMPLES ? " and others" : "");
    }
}
