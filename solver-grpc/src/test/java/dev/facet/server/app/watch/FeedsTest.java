package dev.facet.server.app.watch;

import static org.assertj.core.api.Assertions.assertThat;

import dev.facet.server.Client;
import dev.facet.server.TestServer;
import dev.facet.v1.GetTraceRequest;
import dev.facet.v1.Iterate;
import dev.facet.v1.Recipe;
import dev.facet.v1.RunSpec;
import dev.facet.v1.Stage;
import dev.facet.v1.TraceOptions;
import dev.facet.v1.WatchRunRequest;
import dev.facet.v1.WatchRunResponse;
import dev.facet.v1.WeightFilter;
import io.quarkus.test.junit.QuarkusTest;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Traces, as watchers get them. */
@QuarkusTest
class FeedsTest {
    private Client client;

    @BeforeEach
    void connect() {
        client = TestServer.client();
    }

    @Test
    void everyWatcherGetsTheSameSequenceAndAStalledOneHoldsNobodyUp() {
        String id = client.submit(
                Client.lasting(60_000).setTrace(TraceOptions.newBuilder().setEveryIterate(true)));
        Iterator<WatchRunResponse> stalled = TestServer.client()
                .runs
                .watchRun(WatchRunRequest.newBuilder().setId(id).build());
        Client.Watched live = client.watch(id);
        assertThat(live.iterates()).hasSize(60_001).isEqualTo(client.watch(id).iterates());
        assertThat(client.watch(WatchRunRequest.newBuilder().setId(id).setFromSequence(59_990))
                        .iterates())
                .isEqualTo(live.iterates().subList(59_990, 60_001));
        List<Iterate> late = new ArrayList<>();
        stalled.forEachRemaining(event -> late.addAll(event.getTrace().getIteratesList()));
        assertThat(late).isEqualTo(live.iterates());
        List<Iterate> thinned = client.runs
                .getTrace(GetTraceRequest.newBuilder().setId(id).build())
                .getTrace()
                .getIteratesList();
        assertThat(thinned).hasSizeBetween(900, 1000).startsWith(late.get(0)).endsWith(late.get(60_000));
    }

    @Test
    void aLongTraceIsThinnedAndWeightsComeOnlyOnRequest() {
        String id = client.submit(Client.lasting(5001)
                .setTrace(TraceOptions.newBuilder()
                        .setWeights(WeightFilter.newBuilder().setTop(5))));
        List<Iterate> plain = client.watch(id).iterates();
        assertThat(plain).hasSizeBetween(2000, 2200).noneMatch(Iterate::hasWeights);
        assertThat(plain.get(plain.size() - 1).getIteration()).isEqualTo(5001);
        assertThat(client.watch(WatchRunRequest.newBuilder()
                                .setId(id)
                                .setWeights(WeightFilter.newBuilder().setTop(2)))
                        .iterates())
                .allMatch(iterate -> iterate.getWeights().getValuesCount() == 2);
        assertThat(client.rerun(id).getIdentical()).isTrue();
    }

    @Test
    void eachStageIsStoredAndKeptHoweverLongTheTrace() {
        String id = client.submit(RunSpec.newBuilder()
                .setProblem("lasso")
                .putParameters("path", "700")
                .setGenerate(Recipe.newBuilder().putParameters("n", "40")));
        List<Stage> stages = client.watch(id).iterates().stream()
                .filter(Iterate::hasStage)
                .map(Iterate::getStage)
                .toList();
        assertThat(stages)
                .hasSize(700)
                .allMatch(stage -> stage.getName().equals("path") && stage.getFiguresOrThrow("tau") > 0);
        assertThat(stages.get(699).getDone()).isEqualTo(700);
        assertThat(client.rerun(id).getIdentical()).isTrue();
    }
}
