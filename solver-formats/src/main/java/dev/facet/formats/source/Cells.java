package dev.facet.formats.source;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The spellings of numbers, and of their absence. NaN stands for "not a number in this spelling". */
public final class Cells {
    /** From here on, a double cannot tell whole numbers from their neighbours. */
    public static final double FIRST_INEXACT = 0x1p53;

    private static final Set<String> MISSING = Set.of(
            "", "na", "n/a", "nan", "-nan", "null", "none", "?", ".", "..", "-", "#n/a", "<na>", "\u2013", "\u2014");
    private static final Pattern DECORATION =
            Pattern.compile("^([+-]?)[$\u20ac\u00a3\u00a5] ?| ?[$\u20ac\u00a3\u00a5]$");
    private static final Pattern WITH_POINT = style(",", "\\.");
    private static final Pattern WITH_COMMA = style("\\.", ",");
    private static final Pattern BARE_EXPONENT = Pattern.compile("(\\.\\d+)([+-]\\d{3})$");
    private static final Pattern ID_HEADING = Pattern.compile(
            "(?i)((sample|specimen|subject|patient|participant|case|record|row|obs|observation|gene|probe|entrez|feature|pixel|spectrum|asset|variable)"
                    + "[ ._-]?(id|name|no|nr|number|code)?|id|id[ ._-].+|.+[ ._-]id|name|key|index|ticker|symbol|accession)|(?-i:.*\\p{Ll}I[Dd])");
    private static final int LONGEST_QUOTE = 40;
    private static final int MOST_LISTED = 12;
    private static final int LONGEST_NUMBER = 400;

    /** Every whole number of up to 15 digits, and each of these powers, is exact: so is their quotient's rounding. */
    private static final double[] POWERS = IntStream.rangeClosed(0, 15)
            .mapToDouble(power -> Double.parseDouble("1e" + power))
            .toArray();

    private Cells() {}

    /** A finite number with a decimal point and nothing else about it. This is the readers' inner loop. */
    public static double plain(byte[] bytes, int from, int to) {
        int at = from < to && (bytes[from] == '-' || bytes[from] == '+') ? from + 1 : from;
        long digits = 0;
        int count = 0;
        int point = -1;
        for (; at < to; at++) {
            int digit = bytes[at] - '0';
            if (digit >= 0 && digit <= 9) {
                digits = 10 * digits + digit;
                count++;
            } else if (bytes[at] == '.' && point < 0) {
                point = count;
            } else {
                break;
            }
        }
        if (count == 0 || (at < to && !isExponent(bytes, at, to)) || to - from > LONGEST_NUMBER) {
            return Double.NaN;
        }
        if (at == to && count < POWERS.length) {
            double value = point < 0 ? digits : digits / POWERS[count - point];
            return bytes[from] == '-' ? -value : value;
        }
        double value = JavaDoubleParser.parseDouble(bytes, from, to - from);
        return Double.isFinite(value) ? value : Double.NaN;
    }

    /** A plain number, or one with Fortran's exponents: 1.5D+03, or 1.5+103. */
    public static double fortran(String text) {
        byte[] bytes = text.getBytes(StandardCharsets.ISO_8859_1);
        double value = plain(bytes, 0, bytes.length);
        if (Double.isNaN(value)) {
            bytes = BARE_EXPONENT
                    .matcher(text.replace('D', 'e').replace('d', 'e'))
                    .replaceFirst("$1e$2")
                    .getBytes(StandardCharsets.ISO_8859_1);
            return plain(bytes, 0, bytes.length);
        }
        return value;
    }

    /** A number as people write it: grouped, with a currency or a percent sign, or in an accountant's brackets. */
    public static double styled(String cell, boolean decimalComma) {
        if (cell.equalsIgnoreCase("true") || cell.equalsIgnoreCase("false")) {
            return cell.equalsIgnoreCase("true") ? 1 : 0;
        }
        String text = cell.replace('\u2212', '-')
                .replace('\u00a0', ' ')
                .replace('\u202f', ' ')
                .replace('\u2009', ' ')
                .replace('\u2019', '\'');
        text = text.startsWith("(") && text.endsWith(")") ? "-" + text.substring(1, text.length() - 1) : text;
        boolean percent = text.endsWith("%");
        text = DECORATION
                .matcher(percent ? text.substring(0, text.length() - 1).strip() : text)
                .replaceFirst("$1");
        if (text.length() > LONGEST_NUMBER
                || !(decimalComma ? WITH_COMMA : WITH_POINT).matcher(text).matches()) {
            return Double.NaN;
        }
        text = text.replace(" ", "").replace("'", "");
        double value = fortran(decimalComma ? text.replace(".", "").replace(',', '.') : text.replace(",", ""));
        // Moving the point in decimal gives the same bits as the fraction written out.
        return percent && !Double.isNaN(value)
                ? BigDecimal.valueOf(value).movePointLeft(2).doubleValue()
                : value;
    }

    public static boolean isNumber(String cell) {
        return !Double.isNaN(fortran(cell)) || !Double.isNaN(styled(cell, false)) || !Double.isNaN(styled(cell, true));
    }

    public static boolean isMissing(String cell) {
        return MISSING.contains(cell.toLowerCase(Locale.ROOT));
    }

    /** Among words, "None" is an answer like any other. */
    public static boolean isMissingWord(String cell) {
        return isMissing(cell) && !cell.equalsIgnoreCase("none");
    }

    /** A dash stands for a missing value, except beside a plus. */
    public static boolean isMinus(String cell) {
        return cell.equals("-") || cell.equals("\u2013");
    }

    /** Whether a column's name says that it identifies the rows. */
    public static boolean isIdHeading(String name) {
        return ID_HEADING.matcher(name.strip()).matches();
    }

    /** Whether every cell is digits alone. */
    public static boolean areWhole(List<String> cells) {
        return cells.stream().allMatch(cell -> !cell.isEmpty() && cell.chars().allMatch(Character::isDigit));
    }

    /** All that {@link #isMissingWord} accepts, in lower case. */
    public static List<String> missingLabels() {
        return MISSING.stream().filter(Cells::isMissingWord).sorted().toList();
    }

    /** Neither a number, nor the lack of one, nor an infinity. */
    public static boolean isText(String cell) {
        return !isMissing(cell) && !isNumber(cell) && !isInfinite(cell);
    }

    public static boolean isInfinite(String cell) {
        return cell.matches("(?i)[+-]?inf(inity)?");
    }

    public static String[] words(String line) {
        List<String> words = new ArrayList<>();
        for (java.util.StringTokenizer tokens = new java.util.StringTokenizer(line); tokens.hasMoreTokens(); ) {
            words.add(tokens.nextToken());
        }
        return words.toArray(String[]::new);
    }

    /** A number as a name: 1989, not 1989.0. */
    public static String name(double value) {
        return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
    }

    /** Empty where a number is missing. */
    public static List<String> names(double[] values) {
        return Arrays.stream(values)
                .mapToObj(value -> Double.isFinite(value) ? name(value) : "")
                .toList();
    }

    /** The first few, with commas between. */
    public static String some(List<String> names) {
        return String.join(", ", names.subList(0, Math.min(MOST_LISTED, names.size())))
                + (names.size() > MOST_LISTED ? " and " + (names.size() - MOST_LISTED) + " more" : "");
    }

    public static String count(int count, String thing) {
        return count + " " + thing + (count == 1 ? "" : "s");
    }

    public static String quote(String cell) {
        return "'" + (cell.length() > LONGEST_QUOTE ? cell.substring(0, LONGEST_QUOTE) + "..." : cell) + "'";
    }

    private static boolean isExponent(byte[] bytes, int from, int to) {
        int at = from + 1 < to && (bytes[from + 1] == '-' || bytes[from + 1] == '+') ? from + 2 : from + 1;
        boolean valid = (bytes[from] | 0x20) == 'e' && at < to;
        for (; valid && at < to; at++) {
            valid = bytes[at] >= '0' && bytes[at] <= '9';
        }
        return valid;
    }

    private static Pattern style(String group, String mark) {
        return Pattern.compile("[+-]?(\\d*|[1-9]\\d{0,2}([" + group + " ']\\d{3})+|[1-9]\\d?(" + group + "\\d\\d)+"
                + group + "\\d{3})(" + mark + "\\d*)?([eEdD][+-]?\\d+|(?<=" + mark + "\\d{1,20})[+-]\\d{3})?");
    }
}
