package dev.facet.store;

import dev.facet.proto.Codec;
import dev.facet.proto.Provenances;
import dev.facet.v1.Iterate;
import dev.facet.v1.Provenance;
import dev.facet.v1.Run;
import dev.facet.v1.RunState;
import dev.facet.v1.SolveResult;
import jakarta.inject.Singleton;
import jakarta.persistence.LockModeType;
import jakarta.transaction.Transactional;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/**
 * Runs as the executing server sees them. Each claim raises the run's attempt number, and every write names one, so a
 * server that has lost a run, by a pause or a partition, cannot change it any more.
 */
@Singleton
@Transactional
public class AttemptStore {
    private static final int MOST_INTERRUPTIONS = 3;

    private final RunStore runs;
    private final TraceStore traces;
    private final Sql sql;

    /**
     * The right to execute a run.
     *
     * @param run as it stands after the claim
     * @param sameArithmetic whether the earlier attempt had this version and kernel, so that its iterates will come again
     * @param cancelled whether it was cancelled while no server held it
     */
    public record Claim(Run run, boolean sameArithmetic, boolean cancelled) {}

    /** How a write went. */
    public enum Outcome {
        WRITTEN,
        WRITTEN_BUT_CANCELLED,
        LOST
    }

    AttemptStore(RunStore runs, TraceStore traces, Sql sql) {
        this.runs = runs;
        this.traces = traces;
        this.sql = sql;
    }

    /** Nothing where the run has ended, is gone, or has now been interrupted too often. */
    public Optional<Claim> claim(String id) {
        RunEntity entity = runs.findById(id, LockModeType.PESSIMISTIC_WRITE);
        if (entity == null || Codec.hasEnded(entity.state())) {
            return Optional.empty();
        }
        Signal.CHANGE.send(sql, id);
        if (entity.state() == RunState.RUN_STATE_RUNNING && ++entity.interruptions >= MOST_INTERRUPTIONS) {
            entity.fail("Its server died or fell silent " + MOST_INTERRUPTIONS
                    + " times while running it, so the run may be what kills the server. It is not tried again.");
            return Optional.empty();
        }
        Provenance provenance =
                Provenances.here(entity.summary().getSpec().getOptions().getThreads());
        Provenance earlier = Sql.parse(Provenance.parser(), entity.provenance);
        entity.status = RunEntity.RUNNING;
        entity.attempt++;
        entity.startedAt = Objects.requireNonNullElse(entity.startedAt, RunEntity.now());
        entity.recordProvenance(provenance);
        boolean same = earlier.getVersion().equals(provenance.getVersion())
                && earlier.getKernel().equals(provenance.getKernel());
        return Optional.of(new Claim(entity.summary().build(), same, entity.cancelRequested));
    }

    /** Appends iterates. Those that are there already are passed over, so a write whose answer was lost can be repeated. */
    public Outcome append(Run run, List<Iterate> iterates) {
        return held(run)
                .map(entity -> {
                    append(entity, iterates);
                    return entity.cancelRequested ? Outcome.WRITTEN_BUT_CANCELLED : Outcome.WRITTEN;
                })
                .orElse(Outcome.LOST);
    }

    /** Returns false where the run has been taken from this attempt. */
    public boolean finish(Run run, List<Iterate> iterates, SolveResult result) {
        Optional<RunEntity> held = held(run);
        held.ifPresent(entity -> {
            append(entity, iterates);
            runs.finish(entity, result);
        });
        return held.isPresent();
    }

    public void fail(Run run, String reason, boolean refused) {
        held(run).ifPresent(entity -> {
            entity.fail(reason);
            entity.refused = refused;
            Signal.CHANGE.send(sql, entity.id);
        });
    }

    /** Returns a run to the queue without counting it as interrupted. */
    public void handBack(Run run) {
        held(run).ifPresent(entity -> {
            entity.status = RunEntity.QUEUED;
            Signal.CHANGE.send(sql, entity.id);
        });
    }

    /** For a run that lives on a client's connection, and so cannot be taken up elsewhere. */
    public void extendLease(String id, Duration lease) {
        sql.update(
                "update run set lease_ends_at = now() + make_interval(secs => ?) where id = ?",
                lease.toMillis() / 1000.0,
                id);
    }

    /** Fails the runs whose client's server has gone. */
    public void failExpired() {
        sql.query(
                        "update run set status = 'failed', ended_at = now(), message = ? where status = 'running' and lease_ends_at < now() returning id",
                        row -> row.getString(1),
                        "The server stopped while a client was evaluating the objective, and only that client could go on.")
                .forEach(id -> Signal.CHANGE.send(sql, id));
    }

    private Optional<RunEntity> held(Run run) {
        return runs.findByIdOptional(run.getId(), LockModeType.PESSIMISTIC_WRITE)
                .filter(entity -> entity.attempt == run.getAttempts() && entity.state() == RunState.RUN_STATE_RUNNING);
    }

    private void append(RunEntity entity, List<Iterate> iterates) {
        List<Iterate> fresh = iterates.stream()
                .filter(iterate -> iterate.getSequence() >= entity.traceLength)
                .toList();
        if (!fresh.isEmpty()) {
            traces.append(entity.id, fresh);
            Iterate last = fresh.get(fresh.size() - 1);
            entity.traceLength = last.getSequence() + 1;
            entity.iterations = last.getIteration();
            entity.objective = last.getObjective();
            entity.gap = last.getGap();
            entity.seconds = last.getSeconds();
            Signal.CHANGE.send(sql, entity.id);
        }
    }
}
