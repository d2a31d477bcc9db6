package dev.facet.store;

import dev.facet.v1.Iterate;
import dev.facet.v1.SolveResult;
import jakarta.inject.Singleton;
import java.util.Optional;

/** What outlasts an attempt at a run: its best point, and the result with which it was handed back. */
@Singleton
public class CheckpointStore {
    private final Sql sql;

    CheckpointStore(Sql sql) {
        this.sql = sql;
    }

    /** With all its weights. */
    public Optional<Iterate> best(String id) {
        return read("best", id).map(bytes -> Sql.parse(Iterate.parser(), bytes));
    }

    Optional<SolveResult> result(String id) {
        return read("result", id).map(bytes -> Sql.parse(SolveResult.parser(), bytes));
    }

    void save(String id, Iterate best) {
        sql.update(
                "insert into run_checkpoint values (?, ?, '') on conflict (run_id) do update set best = excluded.best, result = ''",
                id,
                best.toByteArray());
    }

    void save(String id, SolveResult result) {
        sql.update(
                "insert into run_checkpoint values (?, '', ?) on conflict (run_id) do update set result = excluded.result",
                id,
                result.toByteArray());
    }

    void remove(String id) {
        sql.update("delete from run_checkpoint where run_id = ?", id);
    }

    private Optional<byte[]> read(String column, String id) {
        return sql
                .query("select " + column + " from run_checkpoint where run_id = ?", row -> row.getBytes(1), id)
                .stream()
                .filter(bytes -> bytes.length > 0)
                .findFirst();
    }
}
