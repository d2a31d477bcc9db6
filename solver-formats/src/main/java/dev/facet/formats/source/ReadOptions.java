package dev.facet.formats.source;

import dev.facet.core.Arguments;
import dev.facet.core.Parameter;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** How files are to be read: the settings that settle what a file leaves open, and the parts of a problem's data. */
public final class ReadOptions {
    /** These apply to every file. */
    public static final List<Parameter> COMMON = List.of(
            Parameter.text("ignore", "Columns to leave out, separated by commas."),
            Parameter.flag("drop-missing", "Leave out the rows that have a missing value."),
            Parameter.choice("header", "", List.of("yes", "no"), "Whether the first row names the columns."),
            Parameter.choice(
                    "delimiter",
                    "",
                    List.of("comma", "semicolon", "tab", "bar", "blanks"),
                    "What separates the cells."),
            Parameter.choice(
                    "decimal",
                    "",
                    List.of("point", "comma"),
                    "The decimal mark, where 1,234 or 1.234 could be either."),
            Parameter.choice("date-order", "", List.of("dmy", "mdy"), "How to read a date such as 01/02/2024."),
            Parameter.text("encoding", "The character set, if it is not Unicode or Windows-1252."),
            Parameter.choice(
                    "index-base",
                    "",
                    List.of("0", "1"),
                    "The first index of a LIBSVM file; 1 unless the file has an index 0."),
            Parameter.integer(
                    "inflate-limit",
                    "",
                    "The megabytes to which an archive may inflate; 200 times its size unless given."));

    private final Map<String, String> values;
    private final Progress progress;

    /** Told how far a file has been read. The total is 0 where it is not known. */
    @FunctionalInterface
    public interface Progress {
        Progress NONE = (file, done, total) -> {};

        void update(String file, long done, long total);
    }

    /** The values may include the problem's own parameters, which some readers consult. */
    public ReadOptions(Map<String, String> values, Progress progress) {
        Map<String, String> common = new TreeMap<>(values);
        common.keySet().retainAll(COMMON.stream().map(Parameter::name).toList());
        this.values = new TreeMap<>(values);
        this.values.putAll(new Arguments("A file", COMMON, common).all());
        this.progress = progress;
    }

    public static ReadOptions of(Map<String, String> values) {
        return new ReadOptions(values, Progress.NONE);
    }

    public Optional<String> get(String name) {
        return Optional.ofNullable(values.get(name));
    }

    public boolean is(String name, String value) {
        return value.equals(values.get(name));
    }

    Progress progress() {
        return progress;
    }

    /** For a side file, such as the labels, whose layout need not be the main file's. */
    public ReadOptions forSideFile() {
        Map<String, String> kept = new TreeMap<>(values);
        kept.keySet().removeAll(List.of("header", "delimiter", "ignore"));
        return new ReadOptions(kept, progress);
    }

    public ReadOptions with(String name, String value) {
        Map<String, String> changed = new TreeMap<>(values);
        changed.put(name, value);
        return new ReadOptions(changed, progress);
    }
}
