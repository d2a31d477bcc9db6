package dev.facet.server;

import io.quarkus.runtime.annotations.StaticInitSafe;
import io.smallrye.config.PropertiesConfigSourceLoader;
import io.smallrye.config.SmallRyeConfigBuilder;
import io.smallrye.config.SmallRyeConfigBuilderCustomizer;
import io.smallrye.config.SysPropConfigSource;

/**
 * Leaves Quarkus only Facet's own jars and the system properties to read. By itself it would also take the environment,
 * and {@code .env} and {@code config/} from the working folder, which may all be another project's.
 */
@StaticInitSafe
public final class OwnConfiguration implements SmallRyeConfigBuilderCustomizer {
    private static final int APPLICATION_ORDINAL = 250;
    private static final int LIBRARY_ORDINAL = 100;

    @Override
    public void configBuilder(SmallRyeConfigBuilder builder) {
        ClassLoader loader = builder.getClassLoader();
        builder.setAddDefaultSources(false)
                .setAddSystemSources(false)
                .setAddPropertiesSources(false)
                .withSources(new SysPropConfigSource())
                .withSources(
                        PropertiesConfigSourceLoader.inClassPath("application.properties", APPLICATION_ORDINAL, loader))
                .withSources(PropertiesConfigSourceLoader.inClassPath(
                        "META-INF/microprofile-config.properties", LIBRARY_ORDINAL, loader));
    }

    /** After Quarkus's own, which turn those sources on. */
    @Override
    public int priority() {
        return Integer.MAX_VALUE;
    }
}
