package dev.facet.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.facet.core.BadInputException;
import dev.facet.core.Layout;
import dev.facet.formats.load.Loaded;
import dev.facet.formats.source.ReadOptions;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A user who does what a refusal says comes to an answer. */
class RemediesTest extends WithFiles {
    private static final Pattern REMEDY =
            Pattern.compile("--([a-z-]+)(?: '([^']*)'| (yes|point|comma|dmy|mean|FILE)\\b)?");

    /** Each case takes the first remedy that is offered, and says how many it needs. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '~',
            quoteCharacter = '^',
            value = {
                "SUPERVISED~a,town,zone,gone,y|1,Ashby,n,,2|3,Calder,s,,4~~1",
                "SUPERVISED~id,a,town,y|1,1,Ashby,2|2,3,Calder,4~ignore=id~1",
                "SUPERVISED~a,\"x, y\",y|1,Ashby,2|3,Calder,4~~1",
                "SUPERVISED~a,b,c,y|1,,,2|3,,,4~~1",
                "SUPERVISED~a,b,y|1,,2|,5,4|1,2,3~~1",
                "SUPERVISED~a;y|1,234;1|2,345;2~~1",
                "SUPERVISED~0,1,2|0.5,1.5,2.5~~1",
                "SUPERVISED~a|1,5|2,5|3,5~labels=FILE~1",
                "LABELLED~1,3 1:0.5|2 1:1.5|1,2 2:1~~1",
                "ROWS~x,kind,town,y|1,p,Ashby,2|3,q,Calder,4~~1",
                "ASSETS~when,a,b|01/02/2024,1,2|02/01/2024,2,3~~1",
                "ASSETS~day,who,bid,ask|1,A,1,2|2,A,2,3|1,B,1,2|2,B,2,3~~1",
                "ASSETS~day,a,b,note,source|1,1,2,x,p|2,2,3,y,q~~1",
                "PANEL~u,s,2001,2002,2003|A,gdp,1,2,3|A,pop,1,2,3|B,gdp,,2,3|B,pop,1,2,3~treated=A~2",
                "GRAPH~4 100|1 2|2 3|3 4~~1"
            })
    void followingTheRemedyLeadsToTheData(Layout layout, String content, String given, int remedies) {
        Map<String, String> options = new HashMap<>();
        Optional.ofNullable(given)
                .map(option -> option.split("=", 2))
                .ifPresent(pair -> options.put(pair[0], value(pair[1])));
        Supplier<Loaded> load = () -> DataFiles.load(layout, file("data", content), ReadOptions.of(options));
        for (int step = 0; step < remedies; step++) {
            String message = org.assertj.core.api.Assertions.catchThrowableOfType(BadInputException.class, load::get)
                    .getMessage();
            Matcher remedy = REMEDY.matcher(message);
            assertThat(remedy.find()).as(message).isTrue();
            options.put(
                    remedy.group(1),
                    value(Objects.requireNonNullElse(
                            remedy.group(2), Objects.requireNonNullElse(remedy.group(3), "true"))));
        }
        assertThat(load.get().summary()).startsWith("Read ");
    }

    @Test
    void everyColumnAtFaultIsNamedAtOnce() {
        assertThatThrownBy(() -> load(Layout.ROWS, "a,b,c|1,2,3|x,5,6|7,8,z|1,1,1"))
                .hasMessageContainingAll("'a'", "'c'");
        assertThatThrownBy(() -> load(Layout.ROWS, "a,b,c|1,2,3|,5,6|7,8,")).hasMessageContainingAll("'a'", "'c'");
        assertThatThrownBy(() -> load(Layout.ROWS, "a,a,b,b|1,2,3,4")).hasMessageContainingAll("'a'", "'b'");
    }

    private String value(String text) {
        return text.equals("FILE") ? file("side", "1|0|1") : text;
    }
}
