package dev.facet.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import dev.facet.cli.output.Console;
import java.io.ByteArrayOutputStream;
import java.util.stream.Stream;

/** What a command gave when it ran in this process. */
public record Outcome(int status, String out, String err) {
    /** The line is split at spaces, and the further arguments are not. */
    public static Outcome of(String line, String... more) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        Console.redirect(out, err);
        int status = Main.run(
                Stream.concat(Stream.of(line.split(" ", -1)), Stream.of(more)).toArray(String[]::new));
        return new Outcome(status, out.toString(UTF_8), err.toString(UTF_8));
    }

    public Outcome expecting(int expected) {
        assertThat(status).as(err).isEqualTo(expected);
        return this;
    }

    public JsonObject json() {
        assertThat(out.lines()).as(err).hasSize(1);
        return JsonParser.parseString(out).getAsJsonObject();
    }

    public String text(String key) {
        return json().get(key).getAsString();
    }
}
