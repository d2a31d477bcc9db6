package dev.facet.formats.text;

import dev.facet.core.kernel.Vectors;
import dev.facet.core.table.IsoDates;
import dev.facet.formats.source.Cells;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A first row of one word and then numbers. It is a header of wavelengths or tickers, or else the first row of a table whose
 * rows have names. It counts as a header only where it is unlike the rows below in more than one way.
 */
final class NumericHeader {
    /** So many numbers at even steps, or so many in order at any steps, are hardly measurements. */
    private static final int EVEN_AXIS = 4;

    private static final int UNEVEN_AXIS = 8;

    /** How alike the steps of an even axis are. */
    private static final double ROUGHLY = 0.7;

    private final String word;
    private final List<List<String>> body;
    private final List<String> firstColumn;
    private final int[] columns;
    private final double[] numbers;

    NumericHeader(List<String> top, List<List<String>> rows) {
        word = top.get(0);
        body = rows.stream().filter(row -> row.size() == top.size()).toList();
        firstColumn = body.stream().map(row -> row.get(0)).toList();
        columns = Vectors.where(top.size(), column -> Cells.isNumber(top.get(column)));
        numbers = numbersIn(top);
    }

    boolean isHeader() {
        if (!Cells.isText(word) || !areNames()) {
            return false;
        }
        if (!IsoDates.isDate(word)
                && firstColumn.stream().allMatch(cell -> Cells.isText(cell) && IsoDates.isDate(cell))) {
            return true;
        }
        boolean plainWord = !hasDigit(word) && firstColumn.stream().allMatch(NumericHeader::hasDigit);
        long signs = Stream.of(isAxis(), isOutlying(), isWholeAboveFractions())
                .filter(sign -> sign)
                .count();
        return numbers.length > 1
                && (Cells.isIdHeading(word) ? signs > 0 || plainWord : signs > 1 && (plainWord || isAxis()));
    }

    /** Whether a row that is taken as data deserves a warning. */
    boolean isDoubtful() {
        return areNames()
                && numbers.length > 1
                && isOutlying()
                && (isAxis() || (Cells.isText(word) && isWholeAboveFractions()));
    }

    private boolean areNames() {
        return !body.isEmpty()
                && numbers.length > 0
                && Arrays.stream(numbers).distinct().count() == numbers.length;
    }

    private boolean isAxis() {
        return isAxis(numbers)
                && 2 * body.stream().filter(row -> isAxis(numbersIn(row))).count() < body.size();
    }

    /** Whether most of the numbers lie outside their columns' ranges by more than those are wide. */
    private boolean isOutlying() {
        List<double[]> rows = body.stream().map(this::numbersIn).toList();
        long outside = IntStream.range(0, numbers.length)
                .filter(place -> {
                    DoubleSummaryStatistics range = rows.stream()
                            .mapToDouble(row -> row[place])
                            .filter(Double::isFinite)
                            .summaryStatistics();
                    double width = range.getMax() - range.getMin();
                    return width > 0
                            && (numbers[place] > range.getMax() + width || numbers[place] < range.getMin() - width);
                })
                .count();
        return 4 * outside >= 3L * numbers.length;
    }

    private boolean isWholeAboveFractions() {
        return Arrays.stream(numbers).allMatch(number -> number == Math.rint(number))
                && body.stream()
                        .allMatch(row -> Arrays.stream(numbersIn(row)).anyMatch(number -> number != Math.rint(number)));
    }

    private double[] numbersIn(List<String> row) {
        return Arrays.stream(columns)
                .mapToDouble(column -> {
                    double value = Cells.fortran(row.get(column));
                    return Double.isNaN(value) ? Cells.styled(row.get(column), true) : value;
                })
                .toArray();
    }

    private static boolean isAxis(double[] values) {
        DoubleSummaryStatistics steps = IntStream.range(1, values.length)
                .mapToDouble(place -> (values[place] - values[place - 1]) * Math.signum(values[1] - values[0]))
                .summaryStatistics();
        return steps.getMin() > 0
                && values.length >= (steps.getMin() >= ROUGHLY * steps.getMax() ? EVEN_AXIS : UNEVEN_AXIS);
    }

    private static boolean hasDigit(String cell) {
        return cell.chars().anyMatch(Character::isDigit);
    }
}
