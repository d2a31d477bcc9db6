package dev.facet.core;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;

/** Finds the known name that an unknown one is a misspelling of. */
@Internal
public final class Spelling {
    /** A name tolerates one slip for every so many of its letters, and two at most. */
    private static final int LETTERS_PER_SLIP = 4;

    private static final int MOST_SLIPS = 2;

    private Spelling() {}

    /** The nearest name, if it differs by a slip or two. Case, hyphens and underscores do not count. */
    public static Optional<String> meant(String given, Collection<String> known) {
        String letters = letters(given);
        return known.stream()
                .filter(name -> isNear(letters, letters(name)))
                .min(Comparator.comparingInt(name -> distance(letters, letters(name))));
    }

    private static boolean isNear(String given, String known) {
        int slips = Math.min(MOST_SLIPS, known.length() / LETTERS_PER_SLIP);
        return Math.abs(given.length() - known.length()) <= slips && distance(given, known) <= slips;
    }

    private static String letters(String name) {
        return name.toLowerCase(Locale.ROOT).replaceAll("[-_ ]", "");
    }

    /** The optimal string alignment distance: insertions, deletions, substitutions, and swaps of neighbours. */
    private static int distance(String first, String second) {
        int[][] edits = new int[first.length() + 1][second.length() + 1];
        for (int i = 0; i <= first.length(); i++) {
            for (int j = 0; j <= second.length(); j++) {
                if (i == 0 || j == 0) {
                    edits[i][j] = i + j;
                    continue;
                }
                boolean same = first.charAt(i - 1) == second.charAt(j - 1);
                boolean swapped = i > 1
                        && j > 1
                        && first.charAt(i - 1) == second.charAt(j - 2)
                        && first.charAt(i - 2) == second.charAt(j - 1);
                int aligned = Math.min(
                        edits[i - 1][j - 1] + (same ? 0 : 1), swapped ? edits[i - 2][j - 2] + 1 : Integer.MAX_VALUE);
                edits[i][j] = Math.min(aligned, 1 + Math.min(edits[i - 1][j], edits[i][j - 1]));
            }
        }
        return edits[first.length()][second.length()];
    }
}
