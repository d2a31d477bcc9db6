package dev.facet.store;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;

@Entity
@Table(name = "instance")
class InstanceEntity {
    @Id
    String id = "";

    @Column(insertable = false, updatable = false)
    long number;

    byte[] description = {};
    String contentSha256 = "";
    Instant createdAt = Instant.EPOCH;
}
