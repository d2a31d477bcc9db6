package dev.facet.cli;

import dev.facet.cli.client.CommonOptions;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.AutoComplete;
import picocli.CommandLine.Command;

@Command(description = "Print completion for bash and zsh. Use it with: source <(facet completion)")
final class CompletionCommand extends CommonOptions implements Callable<Integer> {
    @Override
    public Integer call() {
        String script = AutoComplete.bash("facet", Main.parser());
        return print(
                Map.of("script", script),
                () -> script.replace("\t", "  ").lines().toList());
    }
}
