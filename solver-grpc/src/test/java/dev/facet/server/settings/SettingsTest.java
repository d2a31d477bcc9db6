package dev.facet.server.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.facet.core.BadInputException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
    private static final String TOKEN = "a-token-that-is-long-enough";

    @TempDir
    Path home;

    private Settings with(String... names) throws IOException {
        Map<String, String> environment = new HashMap<>(Map.of("FACET_HOME", home.toString(), "PATH", "/bin"));
        Stream.of(names).forEach(name -> environment.put(name, TOKEN));
        return new Settings(environment);
    }

    @ParameterizedTest
    @CsvSource({
        "FACET_READ_TOKEN,FACET_READ_TOKENS",
        "FACET_FULLTOKENS,FACET_FULL_TOKENS",
        "facet_full_tokens,FACET_FULL_TOKENS",
        "FACET_TOKENS,FACET_FULL_TOKENS",
        "FACET_DATABASE_URI,FACET_DATABASE_URL"
    })
    void aNearMissIsRefusedWithoutItsValue(String given, String meant) {
        assertThatThrownBy(() -> with(given))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll(given, meant)
                .hasMessageNotContaining(TOKEN);
    }

    /** Kubernetes sets such variables for a service named facet. */
    @Test
    void anyOtherVariableIsOnlyNamed() throws IOException {
        assertThat(with("FACET_PORT", "FACET_SERVICE_HOST", "FACET_TOKEN", "FACET_READ_TOKEN", "FACET_READ_TOKENS")
                        .unknownVariables())
                .containsExactly("FACET_PORT", "FACET_READ_TOKEN", "FACET_SERVICE_HOST");
    }
}
