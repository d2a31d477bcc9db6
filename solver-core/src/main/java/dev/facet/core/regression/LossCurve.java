package dev.facet.core.regression;

import dev.facet.core.kernel.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** The held-out loss along a grid of falling penalties: where it is least, and whether more of the grid could lower it. */
final class LossCurve {
    /** The loss has clearly risen once it is so many steps past its least, and higher by its error and by this fraction. */
    private static final int STEPS_PAST = 4;

    private static final double RISE = 0.02;

    /** Rows that are fitted this much better than held-out ones have nothing left to teach. */
    private static final double SATURATED = 0.01;

    /** Nor have those that are fitted this much better, once the held-out loss has stopped falling. */
    private static final double OVERFITTED = 0.1;

    /** Changes of the fitted loss, as fractions of the held-out one: of a flat step, and of a column's with no more to give. */
    private static final double FLAT = 1e-5;

    private static final double SPENT = 1e-6;

    /** A column outside the model may differ from those inside by little, and still add much, so it is held to less. */
    private static final double NO_PULL = 1e-11;

    private final TargetKind kind;
    private final int columns;
    private final List<Step> steps = new ArrayList<>();

    /** The most that the mean fitted loss would fall by moving one column alone, of those inside the model and outside. */
    record Gains(double inside, double outside) {}

    record Step(Fit.Score heldOut, double error, double fitted, Gains gains) {
        double loss() {
            return heldOut.meanLoss();
        }
    }

    LossCurve(TargetKind kind, int columns) {
        this.kind = kind;
        this.columns = columns;
    }

    /** Takes each fold's score, and the whole loss of the fit to all rows. */
    void add(List<Fit.Score> folds, double fittedLoss, Gains gains) {
        Fit.Score all = folds.stream().reduce(Fit.Score::plus).orElseThrow();
        double squares = folds.stream()
                .mapToDouble(fold -> fold.weight() * Math.pow(fold.meanLoss() - all.meanLoss(), 2))
                .sum();
        Step step =
                new Step(all, Math.sqrt(squares / all.weight() / (folds.size() - 1)), fittedLoss / all.weight(), gains);
        steps.add(step);
    }

    int size() {
        return steps.size();
    }

    Step get(int place) {
        return steps.get(place);
    }

    double[] column(ToDoubleFunction<Step> entry) {
        return steps.stream().mapToDouble(entry).toArray();
    }

    /** The place of the least loss; the largest penalty wins a tie. */
    int least() {
        return Vectors.indexOfLeast(column(Step::loss));
    }

    /** The first place whose loss is within one standard error of the least. */
    int withinOneError() {
        Step least = get(least());
        return IntStream.range(0, size())
                .filter(place -> get(place).loss() <= least.loss() + least.error())
                .findFirst()
                .orElse(0);
    }

    /** Whether the last step left the fit as it was. That is no end: it also lies between columns in different units. */
    boolean isFlat() {
        return size() > 1 && Math.abs(get(size() - 2).fitted() - last().fitted()) <= FLAT * last().loss();
    }

    boolean isFinished() {
        Step last = last();
        boolean spent = isFlat()
                && last.gains().inside() <= SPENT * last.loss()
                && last.gains().outside() <= NO_PULL * last.loss();
        boolean perfect =
                last.fitted() <= Math.max(SATURATED * get(least()).loss(), kind.negligibleLoss() * get(0).fitted());
        boolean overfitted = size() > least() + STEPS_PAST
                && last.fitted() <= OVERFITTED * get(least()).loss();
        return spent || perfect || overfitted;
    }

    /** Whether the loss has clearly risen from its least, with nothing in sight that would bring it down. */
    boolean isRising() {
        return hasRisen() && !isColumnWaiting();
    }

    private boolean hasRisen() {
        Step least = get(least());
        return size() > least() + STEPS_PAST
                && last().loss() > least.loss() + Math.max(least.error(), RISE * least.loss())
                && last().loss() >= get(size() - 2).loss();
    }

    /** A column in small units has its turn late. It shows by a gain beyond chance, or beyond that of all that are in. */
    private boolean isColumnWaiting() {
        Gains gains = last().gains();
        double chance =
                (2 * Math.log(columns) + 8) * last().loss() / last().heldOut().weight();
        return gains.outside() > 4 * gains.inside() || Math.max(gains.inside(), gains.outside()) > chance;
    }

    private Step last() {
        return get(size() - 1);
    }
}
