# From the checkout's root, after `mvn package`: docker build --tag facet:0.3.0 deploy
FROM eclipse-temurin:25-jre

RUN groupadd --gid 10001 facet \
    && useradd --uid 10001 --gid facet --home-dir /var/lib/facet --create-home facet
ADD target/facet-0.3.0.tar.gz /opt/

# The server refuses to start on this address until FACET_FULL_TOKENS is set.
ENV PATH=/opt/facet-0.3.0/bin:$PATH \
    FACET_HOME=/var/lib/facet \
    FACET_HOST=0.0.0.0 \
    FACET_HTTP_PORT=7410 \
    FACET_GRPC_PORT=7411 \
    FACET_LOG_FORMAT=json
USER 10001:10001
VOLUME /var/lib/facet
EXPOSE 7410 7411
ENTRYPOINT ["facet"]
CMD ["server", "run"]
