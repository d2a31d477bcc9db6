package dev.facet.core.regression;

import dev.facet.core.Options;
import dev.facet.core.Result;
import dev.facet.core.SparseVector;
import dev.facet.core.Stage;
import dev.facet.core.Status;
import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.penalty.Lockstep;
import dev.facet.core.penalty.Penalty;
import dev.facet.core.solver.Session;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Advances every fold, and the fit to all rows, together along one geometric grid of penalties. */
final class CrossValidation {
    private static final int STEPS_PER_DECADE = 12;

    /** A flat stretch is crossed so many steps of the grid at a time. */
    private static final int FLAT_STRIDE = 3;

    /** Where the loss rises, the grid only looks for a later fall. */
    private static final int RISING_STRIDE = 6;

    /** The fit without a penalty gets so many Newton steps, and says nothing where chance could explain this fraction of the loss. */
    private static final int PROBING_STEPS = 20;

    private static final double MOST_DOUBT = 0.5;

    /** A smaller gain is within the tolerance of the fits that show it. */
    private static final double LEAST_DOUBT = 0.03;

    private static final int MOST_STEPS = 1000;

    /** A fold need only rank the penalties, so its tolerance is so many times the run's, up to a limit. */
    private static final double LOOSER = 1000;

    private static final double LOOSEST = 1e-2;

    final PathTable path = new PathTable();
    final LossCurve curve;

    private final RegressionSettings input;
    private final Rows rows;
    private final Rows.Splits splits;
    private final int columns;
    private final Session session;
    private final Session loose;

    /** One for each fold, and last the one that leaves out nothing. */
    private final List<Trainer> trainers;

    private final double[] squares;
    private final double totalWeight;
    private @Nullable Result stop;

    CrossValidation(RegressionSettings input, Rows rows, Rows.Splits splits, Session session) {
        this.input = input;
        this.rows = rows;
        this.splits = splits;
        this.session = session;
        columns = input.penalty.size();
        loose = session.silent()
                .withOptions(auxiliary(
                        session.options(),
                        Math.min(LOOSEST, LOOSER * session.options().tolerance())));
        curve = new LossCurve(input.kind, columns);
        trainers =
                IntStream.rangeClosed(0, splits.count()).mapToObj(Trainer::new).toList();
        totalWeight = rows.weight();
        squares = rows.squares();
    }

    /** The run's limits and seed. Its other options concern the model that is returned. */
    static Options auxiliary(Options run, double tolerance) {
        return Options.defaults()
                .withTolerance(tolerance)
                .withSeed(run.seed())
                .withTimeLimit(run.timeLimit())
                .withMaxIterations(run.maxIterations());
    }

    /** Goes down from the penalty that empties the model, until nothing more is to be gained. */
    void explore(String stage) {
        double largest = Walk.largestLambda(rows.whole(), input.penalty, loose);
        int usual = 1 + STEPS_PER_DECADE * (rows.count() > columns ? 4 : 2);
        long delay = Math.round(STEPS_PER_DECADE * decadesOfUnits());
        int place = 0;
        // Among unlike units one late column may hold the signal, which a test of all together would miss.
        boolean mayFallAgain = delay >= STEPS_PER_DECADE;
        while (step(largest * Math.pow(10, (double) -place / STEPS_PER_DECADE))) {
            boolean finished = !(largest > 0) || curve.isFinished() || curve.size() == MOST_STEPS;
            if (!finished && curve.isRising()) {
                mayFallAgain = place + 1 < usual + delay && (mayFallAgain || mayHideMore());
                finished = !mayFallAgain;
            }
            report(stage, finished ? curve.size() : curve.size() + Math.max(1, usual - place - 1));
            if (finished) {
                return;
            }
            place += curve.isRising() ? RISING_STRIDE : curve.isFlat() ? FLAT_STRIDE : 1;
        }
    }

    /** The widest column sets the grid's start, and a typical one has its turn so many decades later. */
    private double decadesOfUnits() {
        double[] sizes = IntStream.range(0, columns)
                .filter(column -> squares[column] > 0 && input.penalty.factor(column) > 0)
                .mapToDouble(column -> Math.sqrt(squares[column]) / input.penalty.factor(column))
                .sorted()
                .toArray();
        return sizes.length == 0 ? 0 : Math.log10(sizes[sizes.length - 1] / sizes[(sizes.length - 1) / 2]);
    }

    void follow(double[] lambdas, String stage) {
        for (int place = 0; place < lambdas.length && step(lambdas[place]); place++) {
            report(stage, lambdas.length);
        }
    }

    int foldCount() {
        return splits.count();
    }

    /** The solve that ended the grid before its time, if one did. A fold that only stalls is still good enough to rank. */
    Optional<Result> stop() {
        return Optional.ofNullable(stop);
    }

    /** Solves a step of the fit to all rows again, to the run's own tolerance. */
    PathTable.Row polish(int place) {
        Walk walk = new Walk(
                all().fit,
                input.penalty,
                path.get(place).solution().toDense(),
                session.options().seed(),
                trainers.get(splits.count()).kernels);
        walk.penalised(
                path.get(place).lambda(),
                loose.withOptions(auxiliary(session.options(), session.options().tolerance())));
        path.set(place, row(walk, path.get(place).lambda()));
        return path.get(place);
    }

    /**
     * Where the signal lies in the difference of like columns, the loss rises first and falls far below later. So a rise is believed
     * only if a fit without any penalty gains no more than chance explains, by three standard deviations, and that test has power.
     */
    private boolean mayHideMore() {
        double count = (double) rows.count();
        double used = Vectors.countNonZeros(all().state.point());

        double doubt = 3 * Math.sqrt(2 * (columns - used) / (count - columns) / (count - used));
        if (count <= columns || !(doubt < MOST_DOUBT)) {
            return true;
        }
        Trainer trainer = trainers.get(splits.count());
        Penalty none = new Penalty(new double[columns], 1, input.penalty.isPositive(), 0);
        Walk free = new Walk(
                trainer.newFit(), none, all().state.point(), session.options().seed(), session.kernels());
        free.penalised(
                1, loose.withOptions(auxiliary(session.options(), LOOSEST).withMaxIterations(PROBING_STEPS)));
        return free.state.loss() / (count - columns)
                < (1 - Math.max(doubt, LEAST_DOUBT)) * all().state.loss() / (count - used);
    }

    private boolean step(double lambda) {
        for (int first = 0; first < trainers.size(); first += splits.together()) {
            List<Trainer> group = trainers.subList(first, Math.min(trainers.size(), first + splits.together()));
            Result result = solve(group, lambda);
            if (session.isInterrupted() || (!result.status().isSuccess() && result.status() != Status.STALLED)) {
                stop = result;
                return false;
            }
            session.kernels().forEach(group.size(), member -> group.get(member).finishStep());
        }
        splits.passes().findGradients(List.of(all().fit.objective()));
        path.add(row(all(), lambda));
        curve.add(
                trainers.stream()
                        .limit(splits.count())
                        .map(trainer -> trainer.score)
                        .toList(),
                all().state.loss(),
                gains(all()));
        return true;
    }

    private Result solve(List<Trainer> group, double lambda) {
        Result result = Lockstep.solve(
                loose.inParallel(
                        group.size(), (own, member) -> group.get(member).walk().pose(lambda)),
                splits.passes(),
                loose);
        List<Trainer> blurred = group.stream()
                .filter(trainer ->
                        !trainer.walk().fit.resolves(trainer.walk().state.loss()))
                .toList();
        blurred.forEach(Trainer::returnToRows);
        return blurred.isEmpty() ? result : solve(group, lambda);
    }

    private Walk all() {
        return trainers.get(splits.count()).walk();
    }

    private PathTable.Row row(Walk walk, double lambda) {
        return new PathTable.Row(
                walk.norm(),
                lambda,
                input.isPenalised() ? walk.state.value() : walk.state.loss(),
                SparseVector.of(walk.state.point()));
    }

    private LossCurve.Gains gains(Walk walk) {
        double[] gradient = walk.fit.objective().gradient();
        double[] point = walk.state.point();
        double inside = 0;
        double outside = 0;
        for (int column = 0; column < point.length; column++) {
            double pull = input.penalty.pull(gradient[column]);
            double gain = pull > 0 && squares[column] > 0 ? pull * pull / squares[column] : 0;
            if (point[column] != 0) {
                inside = Math.max(inside, gain);
            } else {
                outside = Math.max(outside, gain);
            }
        }
        double divisor = 2 * input.kind.greatestCurvature() * totalWeight;
        return new LossCurve.Gains(inside / divisor, outside / divisor);
    }

    private void report(String stage, int total) {
        LossCurve.Step step = curve.get(curve.size() - 1);
        PathTable.Row row = path.get(curve.size() - 1);
        double gap = all().state.gap() / (input.isPenalised() ? 1 : all().fit.unit());
        session.publish(
                new Result(Status.OPTIMAL, "", row.objective(), gap, 0, 0, "", row.solution(), Map.of()),
                new Stage(stage, curve.size(), total)
                        .with("lambda", row.lambda())
                        .with("tau", row.tau())
                        .with("held_out_loss", step.loss())
                        .with("standard_error", step.error())
                        .with("held_out_" + input.kind.qualityName(), rows.quality(step.heldOut())));
    }

    /** The fit without one fold, wherever along the grid it is. */
    private final class Trainer {
        private final int fold;
        private final Kernels kernels = session.kernels().helper();
        private boolean onRows;
        private @Nullable Walk walk;

        private SparseVector point = SparseVector.of(columns, new int[0], new double[0]);
        private Fit.Score score = new Fit.Score(0, 0, 0);

        Trainer(int fold) {
            this.fold = fold;
        }

        void finishStep() {
            if (fold < splits.count()) {
                score = walk().fit.heldOut(walk().state.point());
                if (!splits.keeps(fold)) {
                    forget();
                }
            }
        }

        void returnToRows() {
            onRows = true;
            forget();
        }

        private void forget() {
            point = SparseVector.of(walk().state.point());
            walk = null;
        }

        Fit newFit() {
            return splits.grams()
                    .filter(unused -> !onRows)
                    .flatMap(products -> products.without(fold, kernels))
                    .orElseGet(() -> splits.without(fold, kernels));
        }

        Walk walk() {
            if (walk == null) {
                walk = new Walk(
                        newFit(),
                        input.penalty,
                        point.toDense(),
                        session.options().seed(),
                        kernels);
            }
            return walk;
        }
    }
}
