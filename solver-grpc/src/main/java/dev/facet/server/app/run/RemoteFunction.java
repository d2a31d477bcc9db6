package dev.facet.server.app.run;

import dev.facet.core.SmoothFunction;
import dev.facet.core.objective.ObjectiveFailure;
import dev.facet.v1.Evaluation;
import dev.facet.v1.Point;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A function at the other end of a stream. Whatever goes wrong there ends the solve with that reason. */
public final class RemoteFunction {
    private static final long POLL_MILLISECONDS = 50;

    private final Consumer<Point> ask;
    private final BlockingQueue<Evaluation> answers = new ArrayBlockingQueue<>(1);
    private final AtomicBoolean expecting = new AtomicBoolean();
    private volatile @Nullable String trouble;

    public RemoteFunction(Consumer<Point> ask) {
        this.ask = ask;
    }

    public void answer(Evaluation evaluation) {
        if (!expecting.getAndSet(false) || !answers.offer(evaluation)) {
            breakOff("The client sent an evaluation that was not asked for.");
        }
    }

    /** No more answers will come. */
    public void breakOff(String reason) {
        trouble = Objects.requireNonNullElse(trouble, reason);
    }

    SmoothFunction within(Duration timeout, BooleanSupplier cancelled) {
        return (point, gradient) -> {
            Point.Builder question = Point.newBuilder();
            Arrays.stream(point).forEach(question::addValues);
            expecting.set(true);
            ask.accept(question.build());
            Evaluation answer = await(timeout, cancelled);
            if (answer.getGradientCount() != gradient.length && answer.getValue() != Double.POSITIVE_INFINITY) {
                throw new ObjectiveFailure(
                        "The client returned a gradient of length " + answer.getGradientCount()
                                + " for a point of length " + point.length + ".",
                        null);
            }
            Arrays.setAll(gradient, index -> index < answer.getGradientCount() ? answer.getGradient(index) : 0);
            return answer.getValue();
        };
    }

    private Evaluation await(Duration timeout, BooleanSupplier cancelled) {
        Instant deadline = Instant.now().plus(timeout);
        try {
            while (true) {
                Evaluation answer = answers.poll(POLL_MILLISECONDS, TimeUnit.MILLISECONDS);
                if (answer != null) {
                    return answer;
                }
                if (trouble != null || cancelled.getAsBoolean()) {
                    throw new ObjectiveFailure(Objects.requireNonNullElse(trouble, "The run was cancelled."), null);
                }
                if (Instant.now().isAfter(deadline)) {
                    throw new ObjectiveFailure(
                            "The client did not answer within " + timeout.toMillis() / 1000.0 + " s.", null);
                }
            }
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw new ObjectiveFailure("The server stopped.", interrupted);
        }
    }
}
