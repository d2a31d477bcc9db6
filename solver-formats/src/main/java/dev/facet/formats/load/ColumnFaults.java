package dev.facet.formats.load;

import dev.facet.core.BadInputException;
import dev.facet.formats.source.Cells;
import dev.facet.formats.source.ReadOptions;
import dev.facet.formats.table.Table;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Refusals that name every column at fault, so that one correction is enough. */
final class ColumnFaults {
    private final Table table;
    private final ReadOptions options;

    ColumnFaults(Table table, ReadOptions options) {
        this.table = table;
        this.options = options;
    }

    /** Adds to the first column's refusal what is wrong with the others, and the remedies. */
    BadInputException notNumbers(int[] columns, BadInputException first, boolean takesCategories) {
        int[] faulty =
                Arrays.stream(columns).filter(column -> !holdsNumbers(column)).toArray();
        int[] words = Arrays.stream(faulty).filter(table::isText).toArray();
        int[] dirty = Arrays.stream(faulty)
                .skip(1)
                .filter(column -> !table.isText(column))
                .toArray();
        String message = String.valueOf(first.getMessage());
        if (dirty.length > 0) {
            message += " Cells of " + names(dirty) + " cannot be read either.";
        }
        int[] mixed = Arrays.stream(faulty)
                .filter(column -> !table.isText(column) && !wordsIn(column).isEmpty())
                .toArray();
        if (mixed.length > 0) {
            message += missingRemedy(mixed[0]) + " If " + names(mixed) + (mixed.length == 1 ? " holds" : " hold")
                    + " codes, " + (takesCategories ? "give " + listing("categories", mixed) + ", or " : "")
                    + "leave that out with " + ignoring(mixed) + ".";
        }
        if (words.length > 0) {
            message += (faulty.length == 1
                            ? " Leave the column out with "
                            : " There is text in " + names(words) + ". Leave that out with ")
                    + ignoring(IntStream.concat(Arrays.stream(words), Arrays.stream(empty(columns)))
                            .sorted()
                            .toArray()) + ", or code it as numbers.";
        }
        return new BadInputException(message, first);
    }

    /** The first cell that is missing or infinite, among the columns that have such cells. */
    BadInputException missing(int row, int column, int[] faulty, String advice) {
        int[] empty = table.hasHeader() && table.rows() > 1 && table.columns() > 1 ? empty(faulty) : new int[0];
        if (empty.length > 0) {
            return table.refusal(
                    0,
                    empty[0],
                    "the cell is empty, as is the whole column"
                            + (empty.length > 1
                                    ? ", and so are " + names(Arrays.copyOfRange(empty, 1, empty.length))
                                            + ". Leave them"
                                    : ". Leave it")
                            + " out with " + ignoring(empty) + ".");
        }
        String cell = table.shown(row, column);
        int[] others = Arrays.stream(faulty).filter(other -> other != column).toArray();
        return table.refusal(
                row,
                column,
                (Cells.isInfinite(cell)
                                ? "the value is infinite. Correct it."
                                : (cell.isEmpty()
                                                ? "the cell is empty"
                                                        + (options.peek("missing")
                                                                        .isPresent()
                                                                ? ", or holds a code of --missing"
                                                                : "")
                                                : "the value is missing (" + cell + ")")
                                        + ". Fill it in, or leave out such rows with --drop-missing." + advice)
                        + (others.length > 0 ? " There are such cells in " + names(others) + " too." : ""));
    }

    /** The option as it would have to be given, with what it names already. */
    String ignoring(int... columns) {
        return listing("ignore", columns);
    }

    /** One or two words among numbers are likely to stand for a missing value. */
    String missingRemedy(int column) {
        List<String> words = wordsIn(column);
        return words.isEmpty() || words.size() > 2 || words.stream().anyMatch(word -> word.matches(".*[,'].*"))
                ? ""
                : " If it stands for a missing value, say so with --missing "
                        + Cells.quote(
                                Stream.concat(options.peek("missing").stream().flatMap(String::lines), words.stream())
                                        .collect(Collectors.joining(",")))
                        + ".";
    }

    private List<String> wordsIn(int column) {
        return table.texts(column).stream()
                .filter(Cells::isText)
                .distinct()
                .limit(3)
                .toList();
    }

    private String listing(String option, int... columns) {
        return "--" + option + " '"
                + Stream.concat(
                                options.peek(option).filter(names -> !names.isEmpty()).stream(),
                                Arrays.stream(columns)
                                        .mapToObj(column -> table.name(column).matches("[^,']*")
                                                ? table.name(column)
                                                : Integer.toString(column + 1)))
                        .collect(Collectors.joining(","))
                + "'";
    }

    private int[] empty(int[] columns) {
        return Arrays.stream(columns)
                .filter(column -> table.texts(column).stream().allMatch(Cells::isMissing))
                .toArray();
    }

    private String names(int[] columns) {
        return Cells.some(Arrays.stream(columns)
                .mapToObj(column -> Cells.quote(table.name(column)))
                .toList());
    }

    private boolean holdsNumbers(int column) {
        try {
            table.numbers(column);
            return true;
        } catch (BadInputException refused) {
            return false;
        }
    }
}
