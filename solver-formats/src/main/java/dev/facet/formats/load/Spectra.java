package dev.facet.formats.load;

import dev.facet.core.Dataset;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.Matrix;
import dev.facet.formats.source.Cells;
import dev.facet.formats.source.ReadOptions;
import dev.facet.formats.table.MatrixTable;
import dev.facet.formats.table.Table;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The tables of unmixing, one band a row: their column of wavelengths, and the pixels. */
final class Spectra {
    private static final Pattern AXIS = Pattern.compile(
            "(?iu)(wave ?_?(length|number)s?|wellen(l.nge|zahl)|longueur.d.onde|longitud.de.onda|lambda|\u03bb|bands?|channel|wl|nm|frequency|raman.shift|m/z)(\\W.*|_.*)?");

    private static final int LEAST_BANDS = 8;

    /** Wavelengths are this many times any reflectance. */
    private static final double APART = 5;

    private Spectra() {}

    /** Leaves out the first column if its name or its values show it to be the bands' axis, and returns it. */
    static Optional<double[]> takeAxis(Selection selection, Optional<double[]> otherFiles) {
        Table table = selection.table;
        int[] rest = selection.rest();
        if (rest.length < 2 || table.isText(rest[0]) || table.rows() < 3) {
            return Optional.empty();
        }
        double[] values = first(selection);
        boolean axis = isMonotone(values)
                && (AXIS.matcher(table.name(rest[0])).matches()
                        || otherFiles
                                .filter(other -> Arrays.equals(other, values))
                                .isPresent()
                        || (values.length >= LEAST_BANDS
                                && isEven(values)
                                && towers(
                                        values, selection.withHoles(table, Arrays.copyOfRange(rest, 1, rest.length)))));
        if (!axis) {
            return Optional.empty();
        }
        table.notes.add("took " + Cells.quote(table.name(selection.take(rest[0]))) + " as the bands' axis");
        return Optional.of(values);
    }

    /** Adds the matrix {@code target} and its names, and returns how to describe them. */
    static Loaded withTargets(Dataset data, Selection spectra, String location) {
        Table main = spectra.table;
        Selection targets = SideFiles.read(
                spectra.options.with(ReadOptions.BANDS, Integer.toString(main.rows())),
                options -> new Selection(
                        SideFiles.sameRows(bandsDown(Tables.read(location, options), main.rows()), main), options));
        Selection.requireIgnorable(List.of(main, targets.table), spectra.options);
        targets.takeRowNames();
        spectra.takeRowNames();
        takeAxes(spectra, targets);
        int[] pixels = withoutEmpty(targets);
        Dataset more = targets.named(data.with("target", spectra.numbers(targets.table, pixels)), "targets", pixels);
        List<String> notes = targets.table.notes;
        return new Loaded(
                more,
                Cells.count(pixels.length, "target") + " from " + location
                        + (notes.isEmpty() ? "" : " (" + String.join("; ", notes) + ")"));
    }

    private static void takeAxes(Selection spectra, Selection targets) {
        double[] spectraFirst = first(spectra);
        // Under different names, or with one of the two alone in its file, equal columns are a pure pixel.
        boolean alike = spectra.table.name(spectra.rest()[0]).equals(targets.table.name(targets.rest()[0]))
                && spectra.rest().length > 1
                && targets.rest().length > 1
                && isEven(spectraFirst);
        Optional<double[]> own = takeAxis(spectra, alike ? Optional.of(first(targets)) : Optional.empty());
        Optional<double[]> other =
                takeAxis(targets, own.or(() -> Optional.of(spectraFirst).filter(unused -> alike)));
        if (own.isEmpty() && other.isPresent()) {
            takeAxis(spectra, other);
        } else if (own.isPresent() && other.isPresent() && !agree(own.get(), other.get())) {
            throw targets.table.refusal("its bands are not those of " + spectra.table.source + ": they run from "
                    + span(other.get()) + ", and those from " + span(own.get())
                    + ". Resample or sort one file, so that each row is the same band in both.");
        }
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

    private static Table bandsDown(Table table, int bands) {
        if (table.rows() == bands || table.columns() != bands || table.hasHeader()) {
            return table;
        }
        Table turned = new MatrixTable(
                table.source, table.numbers(Vectors.range(bands)).transposed(), row -> "column " + (row + 1));
        turned.notes.add("one a row");
        return turned;
    }

    /** A pixel under a mask, or outside the scene, has no value in any band. */
    private static int[] withoutEmpty(Selection targets) {
        int[] all = targets.rest();
        Matrix values = targets.withHoles(targets.table, all);
        IntPredicate isEmpty = place -> Double.isNaN(values.get(0, place))
                && Arrays.stream(values.column(place)).allMatch(Double::isNaN);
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
    private static boolean isEven(double[] values) {
        double[] steps = Vectors.of(values.length - 1, row -> Math.abs(values[row + 1] - values[row]));
        Arrays.sort(steps);
        return steps.length > 1 && steps[steps.length / 10] >= 0.7 * steps[steps.length - 1 - steps.length / 10];
    }

    private static boolean towers(double[] values, Matrix others) {
        double[] largest = {0};
        others.forEach(
                (row, column, value) -> largest[0] = Math.abs(value) > largest[0] ? Math.abs(value) : largest[0]);
        return Math.min(values[0], values[values.length - 1]) > APART * largest[0];
    }
}
