package dev.facet.store;

import dev.facet.core.Dataset;
import dev.facet.proto.Codec;
import dev.facet.proto.DataCodec;
import dev.facet.v1.DataPiece;
import dev.facet.v1.Instance;
import dev.facet.v1.ListInstancesRequest;
import dev.facet.v1.MatrixShape;
import io.quarkus.hibernate.orm.panache.PanacheRepositoryBase;
import jakarta.inject.Singleton;
import jakarta.persistence.LockModeType;
import jakarta.transaction.Transactional;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/** Instances, with their data in pieces. */
@Singleton
@Transactional
public class InstanceStore implements PanacheRepositoryBase<InstanceEntity, String> {
    private final Sql sql;

    InstanceStore(Sql sql) {
        this.sql = sql;
    }

    /** Stores the instance whole or not at all. One that is there already stays as it is. */
    public void save(Instance instance, Optional<Dataset> data) {
        int added = sql.update(
                "insert into instance (id, description, content_sha256, created_at) values (?, ?, ?, now()) on conflict (id) do nothing",
                instance.getId(),
                instance.toByteArray(),
                instance.getContentSha256());
        if (added == 1 && data.isPresent()) {
            AtomicInteger number = new AtomicInteger();
            DataCodec.pieces(
                    data.get(),
                    piece -> sql.update(
                            "insert into instance_piece values (?, ?, ?)",
                            instance.getId(),
                            number.getAndIncrement(),
                            piece.toByteArray()));
        }
    }

    public Instance get(String reference) {
        return message(entity(reference, LockModeType.NONE));
    }

    /** With the number of runs, which takes a count. */
    public Instance describe(String reference) {
        return counted(entity(reference, LockModeType.NONE));
    }

    public Page<Instance> list(ListInstancesRequest request) {
        int size = Page.size(request.getPageSize());
        return Page.of(
                find("number < ?1 order by number desc", Page.numberBelow(request.getPageToken()))
                        .range(0, size)
                        .list(),
                size,
                this::counted,
                entity -> Long.toString(entity.number));
    }

    /** Hands over the stored pieces one at a time. No transaction is held, since the consumer may be slow. */
    @Transactional(Transactional.TxType.NOT_SUPPORTED)
    public void readPieces(String id, Consumer<DataPiece> consumer) {
        for (int number = 0; ; number++) {
            List<byte[]> piece = sql.query(
                    "select piece from instance_piece where instance_id = ? and number = ?",
                    row -> row.getBytes(1),
                    id,
                    number);
            if (piece.isEmpty()) {
                return;
            }
            consumer.accept(Sql.parse(DataPiece.parser(), piece.get(0)));
        }
    }

    /** Notes what a recipe gave the first time, and returns that. */
    public String recordContent(String id, String contentSha256, List<MatrixShape> shapes) {
        InstanceEntity entity = entity(id, LockModeType.NONE);
        if (entity.contentSha256.isEmpty()) {
            entity.contentSha256 = contentSha256;
            entity.description = message(entity).toBuilder()
                    .clearMatrices()
                    .addAllMatrices(shapes)
                    .build()
                    .toByteArray();
        }
        return entity.contentSha256;
    }

    /** Returns the id. */
    public String remove(String reference) {
        InstanceEntity entity = entity(reference, LockModeType.PESSIMISTIC_WRITE);
        long runs = counted(entity).getRunCount();
        if (runs > 0 || sql.number("select count(*) from benchmark_instance where instance_id = ?", entity.id) > 0) {
            throw new StoreException(
                    StoreException.Kind.WRONG_STATE,
                    "The instance is used by " + (runs > 1 ? runs + " runs" : runs == 1 ? "1 run" : "a benchmark")
                            + ". Delete those first.");
        }
        delete(entity);
        return entity.id;
    }

    private InstanceEntity entity(String reference, LockModeType lock) {
        return findByIdOptional(sql.resolve("instance", reference), lock)
                .orElseThrow(() -> Sql.notFound("instance", reference));
    }

    private Instance counted(InstanceEntity entity) {
        return message(entity).toBuilder()
                .setRunCount(sql.number("select count(*) from run where instance_id = ?", entity.id))
                .build();
    }

    private static Instance message(InstanceEntity entity) {
        return Sql.parse(Instance.parser(), entity.description).toBuilder()
                .setContentSha256(entity.contentSha256)
                .setCreateTime(Codec.message(entity.createdAt))
                .build();
    }
}
