package dev.facet.server.app.instance;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;

class DiskTest {
    @Test
    void dataNeedsRoomForItsLogAndLeavesAReserve() {
        assertThatCode(() -> Disk.requireRoom(100 << 20, 328 << 20)).doesNotThrowAnyException();
        assertThatThrownBy(() -> Disk.requireRoom(100 << 20, 327 << 20))
                .hasMessageContaining("disk has 327 MB free, and storing this needs 328 MB");
        assertThatThrownBy(() -> Disk.requireRoom(0, 100 << 20)).hasMessageContaining("RESOURCE_EXHAUSTED");
    }
}
