package dev.facet.formats.load;

import dev.facet.core.Dataset;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.Matrix;
import dev.facet.formats.source.Cells;
import dev.facet.formats.source.ReadOptions;
import dev.facet.formats.table.ChosenRows;
import dev.facet.formats.table.Table;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The tables of unmixing, one band a row: their column of wavelengths, and the pixels. */
final class Spectra {
    private static final Pattern AXIS = Pattern.compile(
            "(?iu)(wave[ _]?(length|number)s?|wellen(l.nge|zahl)|longueur.d.onde|longitud.de.onda|lambda|\u03bb|bands?|channel"
                    + "|w(l|vl|av)|[nu\u00b5\u03bc]m|microns?|(nano|micro)met(er|re)s?|cm.?-1|1/cm|frequency|raman.shift|m/z)"
                    + "(\\W*[\\[(].*|[ _./-]*([nu\u00b5\u03bc]m|cm.?-1|microns?|no|nr|number|id))?");

    private static final double NO_DATA = -999;
    private static final int LEAST_BANDS = 8;

    /** How alike the steps of an even axis are. */
    private static final double ROUGHLY = 0.7;

    private static final double EXACTLY = 0.99;

    /** Wavelengths are this many times any reflectance. */
    private static final double APART = 5;

    private Spectra() {}

    /** Leaves out the leading columns that their names or values show to be the bands' axis, and returns the last. */
    static Optional<double[]> takeAxis(Selection selection, Predicate<double[]> isKnown) {
        Table table = selection.table;
        int[] rest = selection.rest();
        if (rest.length < 2 || table.isText(rest[0]) || table.rows() < 3) {
            return Optional.empty();
        }
        double[] values = first(selection);
        boolean axis = isMonotone(values)
                && (AXIS.matcher(table.name(rest[0])).matches()
                        || isKnown.test(values)
                        || (values.length >= LEAST_BANDS
                                && isEven(values, ROUGHLY)
                                && towers(
                                        values, selection.withHoles(table, Arrays.copyOfRange(rest, 1, rest.length)))));
        if (!axis) {
            return Optional.empty();
        }
        table.notes.add("took " + Cells.quote(table.name(selection.take(rest[0]))) + " as the bands' axis");
        return takeAxis(selection, isKnown).or(() -> Optional.of(values));
    }

    /** Adds the matrix {@code target} and its names, and returns how to describe them. */
    static Loaded withTargets(Dataset data, Selection spectra, String location) {
        Table main = spectra.table;
        Selection targets = SideFiles.read(
                spectra.options.with(ReadOptions.BANDS, Integer.toString(main.rows())),
                options -> joined(
                        spectra, new Selection(bandsDown(Tables.read(location, options), spectra, options), options)));
        spectra.drop(targets.table.badRows);
        targets.takeRowNames();
        spectra.takeRowNames();
        takeAxes(spectra, targets);
        int[] pixels = withoutEmpty(targets);
        Dataset more = targets.named(data.with("target", spectra.numbers(targets.table, pixels)), "targets", pixels);

        return new Loaded(
                more, Cells.count(pixels.length, "target") + " from " + location + SideFiles.remarks(targets.table));
    }

    /** The targets with a row for each of the spectra's. The columns that they are joined by are no data. */
    private static Selection joined(Selection spectra, Selection given) {
        Selection targets = withoutBadBands(given, spectra.table.rows());
        List<RowNames> own = namesOf(spectra, targets.table);
        List<RowNames> theirs = namesOf(targets, spectra.table);
        // Wavelengths need only agree roughly, which is checked once the axes are known.
        boolean onAxes = targets.options.get("join").isEmpty()
                && targets.table.rows() == spectra.table.rows()
                && Stream.of(own, theirs)
                        .allMatch(names -> !names.isEmpty() && names.stream().allMatch(Spectra::isAxis));
        RowJoin join = new RowJoin(
                RowJoin.Main.ofRows(spectra, onAxes ? List.of() : own),
                targets.table,
                onAxes ? List.of() : theirs,
                targets.options);
        Selection joined = new Selection(targets, join.joined());
        join.ownColumns().forEach(spectra::take);
        join.theirColumns().forEach(joined::take);
        return joined;
    }

    /** The spectra may already lack the bands that an image marks as bad. */
    private static Selection withoutBadBands(Selection targets, int bands) {
        Table table = targets.table;
        if (table.badRows.isEmpty() || table.rows() - table.badRows.cardinality() != bands) {
            return targets;
        }
        table.notes.add("left out " + Cells.count(table.badRows.cardinality(), "bad band"));
        return new Selection(
                targets, new ChosenRows(table, Vectors.where(table.rows(), row -> !table.badRows.get(row))));
    }

    /** Names are text or an index, or else the first column. The others hold spectra, whatever they are called. */
    private static List<RowNames> namesOf(Selection selection, Table other) {
        Table table = selection.table;
        List<RowNames> names = RowNames.in(
                selection,
                Vectors.where(
                        table.columns(),
                        column ->
                                (column == 0 && table.columns() > 1) || table.isText(column) || table.isIndex(column)),
                heading -> other.hasHeader() && Table.folded(other.name(0)).equals(Table.folded(heading)));
        if (table.columns() > 1 && AXIS.matcher(table.name(0)).matches() && !table.isText(0) && !table.isIndex(0)) {
            names.removeIf(each -> each.columns().contains(0));
            names.add(new RowNames(table.name(0), table.texts(0), List.of(0), selection.isIgnored(0)));
        }
        return names;
    }

    private static boolean isAxis(RowNames names) {
        double[] values = names.cells().stream().mapToDouble(Cells::fortran).toArray();
        return !names.onlyCount()
                && !Cells.isIdHeading(names.heading())
                && !Dates.isHeading(names.heading())
                && Double.isFinite(Vectors.sum(values))
                && isMonotone(values);
    }

    /** A column that both files have, by name and values, is no spectrum; nor is a straight line. */
    private static void takeAxes(Selection spectra, Selection targets) {
        Map<String, double[]> spectraLeading = leading(spectra);
        Map<String, double[]> targetsLeading = leading(targets);
        List<double[]> shared = spectraLeading.entrySet().stream()
                .filter(column -> Arrays.equals(column.getValue(), targetsLeading.get(column.getKey()))
                        && (spectra.table.hasHeader() || isEven(column.getValue(), ROUGHLY)))
                .map(Map.Entry::getValue)
                .toList();
        Predicate<double[]> isKnown = values -> shared.stream().anyMatch(other -> Arrays.equals(other, values));
        Optional<double[]> own = takeAxis(
                        spectra,
                        isKnown.or(values -> values.length >= 2 * LEAST_BANDS
                                && isEven(values, EXACTLY)
                                && spectra.table.hasHeader()))
                .or(() -> indexAxis(spectra.table));
        Optional<double[]> other = takeAxis(
                        targets,
                        isKnown.or(values ->
                                own.filter(axis -> Arrays.equals(axis, values)).isPresent()))
                .or(() -> indexAxis(targets.table));
        if (own.isEmpty() && other.isPresent()) {
            takeAxis(spectra, values -> Arrays.equals(values, other.get()));
        } else if (own.isPresent()
                && other.isPresent()
                && targets.options.get("join").isEmpty()
                && !agree(own.get(), other.get())) {
            throw targets.table.refusal(
                    "its bands are not those of " + spectra.table.source + ": they run from "
                            + span(other.get()) + ", and those from " + span(own.get())
                            + ". Resample or sort one file, so that each row is the same band in both; or give --join names if they are in one unit, or --join position if the rows do agree.");
        }
    }

    private static Map<String, double[]> leading(Selection selection) {
        int[] rest = selection.rest();
        return Arrays.stream(rest)
                .limit(Math.min(2, rest.length - 1))
                .filter(column -> !selection.table.isText(column))
                .boxed()
                .collect(Collectors.toMap(
                        selection.table::name,
                        column -> selection.table.numbers(column).column(0),
                        (first, second) -> first));
    }

    private static Optional<double[]> indexAxis(Table table) {
        return table.rowNames()
                .map(names -> names.stream().mapToDouble(Cells::fortran).toArray())
                .filter(values -> values.length > 2 && Double.isFinite(values[0]) && isMonotone(values));
    }

    /** To half a band, in any unit. Numbered bands say nothing. */
    private static boolean agree(double[] first, double[] second) {
        int last = first.length - 1;
        double unit =
                Math.pow(10, Math.rint(Math.log10(Math.abs((first[0] + first[last]) / (second[0] + second[last])))));
        double band = Math.abs(first[last] - first[0]) / last;
        return isCount(first)
                || isCount(second)
                || IntStream.rangeClosed(0, last)
                        .allMatch(row -> Math.abs(first[row] - unit * second[row]) <= band / 2);
    }

    private static boolean isCount(double[] values) {
        return values[0] <= 1 && IntStream.range(0, values.length).allMatch(row -> values[row] == values[0] + row);
    }

    private static String span(double[] axis) {
        return Cells.name(axis[0]) + " to " + Cells.name(axis[axis.length - 1]);
    }

    /** A table of one pixel a row is turned. Its header, which holds the wavelengths or the names, becomes its index. */
    private static Table bandsDown(Table table, Selection spectra, ReadOptions options) {
        int[] numeric = Vectors.where(table.columns(), column -> !table.isText(column) && !table.isIndex(column));
        Set<String> known = namesOf(spectra, table).stream()
                .filter(names -> !names.onlyCount())
                .flatMap(names -> names.cells().stream())
                .collect(Collectors.toSet());
        long across = table.headerOf(numeric).stream().filter(known::contains).count();
        long down = table.rowNames().orElseGet(() -> table.texts(0)).stream()
                .filter(known::contains)
                .count();
        int bands = spectra.table.rows();
        boolean turned = 2 * Math.max(across, down) > bands
                ? across > down
                : table.rows() != bands && numeric.length == bands && table.rowHeading.isEmpty();
        return turned ? Transposition.of(table, options) : table;
    }

    /** A pixel under a mask, or outside the scene, has no value in any band, or a code such as -9999 in all. */
    private static int[] withoutEmpty(Selection targets) {
        int[] all = targets.rest();
        Matrix values = targets.withHoles(targets.table, all);
        IntPredicate isEmpty = place -> !(values.get(0, place) > NO_DATA)
                && Arrays.stream(values.column(place)).distinct().count() == 1;
        int[] empty = Vectors.where(all.length, isEmpty);
        if (empty.length == all.length) {
            throw targets.table.refusal("every target is empty.");
        }
        if (empty.length > 0) {
            targets.table.notes.add("left out " + Cells.count(empty.length, "empty target") + ": "
                    + Cells.some(Arrays.stream(empty)
                            .mapToObj(place -> targets.table.name(targets.take(all[place])))
                            .toList()));
        }
        return targets.rest();
    }

    private static double[] first(Selection selection) {
        int column = selection.rest()[0];
        return selection.table.isText(column)
                ? new double[selection.table.rows()]
                : selection.table.numbers(column).column(0);
    }

    /** Where a sensor's spectrometers overlap, its wavelengths step back a few times. */
    private static boolean isMonotone(double[] values) {
        double direction = values[values.length - 1] - values[0];
        return IntStream.range(1, values.length)
                        .filter(row -> !((values[row] - values[row - 1]) * direction > 0))
                        .count()
                <= values.length / 50;
    }

    /** Most steps are alike; bands that water absorbs may have been cut out. */
    private static boolean isEven(double[] values, double likeness) {
        double[] steps = Vectors.of(values.length - 1, row -> Math.abs(values[row + 1] - values[row]));
        Arrays.sort(steps);
        return steps.length > 1 && steps[steps.length / 10] >= likeness * steps[steps.length - 1 - steps.length / 10];
    }

    private static boolean towers(double[] values, Matrix others) {
        double[] largest = {0};
        others.forEach(
                (row, column, value) -> largest[0] = Math.abs(value) > largest[0] ? Math.abs(value) : largest[0]);
        return Math.min(values[0], values[values.length - 1]) > APART * largest[0];
    }
}
