package dev.facet.store;

import java.sql.SQLException;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What an operator can do about a statement that the database refuses for a reason of its own. */
public final class Refusals {
    private static final Pattern DENIED =
            Pattern.compile("permission denied for (schema|database|table|view|sequence) (\\S+)");

    private Refusals() {}

    public static boolean isDiskFull(Throwable failure) {
        return withState(failure, "53100").isPresent();
    }

    /** The grant that the role lacks, if that is what failed. */
    public static Optional<String> neededGrant(Throwable failure) {
        return withState(failure, "42501").map(denied -> {
            Matcher object = DENIED.matcher(String.valueOf(denied.getMessage()));
            return object.find()
                    ? "The database's role has no permission for the " + object.group(1) + " " + object.group(2)
                            + ". As its owner, run: GRANT " + privileges(object.group(1), object.group(2))
                            + " TO <the role of FACET_DATABASE_USER>;"
                    : "The database's role lacks a privilege (" + denied.getMessage()
                            + "). A migration needs the role that owns Facet's tables.";
        });
    }

    private static String privileges(String kind, String name) {
        return switch (kind) {
            case "schema" -> "USAGE, CREATE ON SCHEMA " + name;
            case "database" -> "CONNECT, CREATE ON DATABASE " + name;
            case "sequence" -> "USAGE ON ALL SEQUENCES IN SCHEMA public";
            default -> "SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public";
        };
    }

    private static Optional<Throwable> withState(Throwable failure, String state) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .filter(cause -> cause instanceof SQLException sql && state.equals(sql.getSQLState()))
                .findFirst();
    }
}
