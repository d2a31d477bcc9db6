package dev.facet.core;

import java.util.List;

/**
 * A method as the API and the command line list it.
 *
 * @param name as in {@code --method NAME}
 * @param summary one line
 * @param citation the paper that it follows, by author and title, or empty
 * @param parameters its settings, with the paper's values as defaults
 */
public record MethodInfo(String name, String summary, String citation, List<Parameter> parameters) {}
