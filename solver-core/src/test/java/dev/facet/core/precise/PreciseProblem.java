package dev.facet.core.precise;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A small convex problem in a hundred digits: {@code sum weight * loss(row'x - target) + x'Qx/2 + c'x}, with bounds and at
 * most one sum. Newton's method solves it, with an active-set method for each step. It shares nothing with the solver.
 */
final class PreciseProblem {
    static final MathContext DIGITS = new MathContext(100);
    private static final MathContext SERIES = new MathContext(45);
    private static final BigDecimal TWO = BigDecimal.valueOf(2);
    private static final BigDecimal DAMPING = new BigDecimal("1e-55");

    enum Loss {
        SQUARED,
        SOFTPLUS,
        MINUS_LOG
    }

    final int size;
    final BigDecimal[][] quadratic;
    final BigDecimal[] linear;

    /** Null where there is no bound. */
    final BigDecimal[] lower;

    final BigDecimal[] upper;

    /** The variables whose sum stays what it is at the start. */
    final boolean[] summed;

    private final Loss loss;
    private final List<Row> rows = new ArrayList<>();

    @SuppressWarnings("ArrayRecordComponent")
    private record Row(BigDecimal[] entries, BigDecimal target, BigDecimal weight) {}

    PreciseProblem(int size, Loss loss) {
        this.size = size;
        this.loss = loss;
        quadratic = Stream.generate(() -> zeros(size)).limit(size).toArray(BigDecimal[][]::new);
        linear = zeros(size);
        lower = zeros(size);
        upper = new BigDecimal[size];
        summed = new boolean[size];
        Arrays.fill(summed, true);
    }

    static BigDecimal[] exact(double... values) {
        return Arrays.stream(values).mapToObj(BigDecimal::new).toArray(BigDecimal[]::new);
    }

    static BigDecimal[] zeros(int length) {
        return exact(new double[length]);
    }

    static BigDecimal dot(BigDecimal[] first, BigDecimal[] second) {
        BigDecimal sum = BigDecimal.ZERO;
        for (int index = 0; index < first.length; index++) {
            sum = sum.add(first[index].multiply(second[index], DIGITS), DIGITS);
        }
        return sum;
    }

    void addRow(BigDecimal[] entries, BigDecimal target, BigDecimal weight) {
        rows.add(new Row(entries, target, weight));
    }

    /** Null outside the logarithm's domain. */
    BigDecimal value(BigDecimal[] point) {
        BigDecimal sum =
                dot(linear, point).add(dot(point, times(quadratic, point)).divide(TWO));
        for (Row row : rows) {
            BigDecimal argument = dot(row.entries, point).subtract(row.target);
            if (loss == Loss.MINUS_LOG && argument.signum() <= 0) {
                return null;
            }
            BigDecimal term = switch (loss) {
                case SQUARED -> argument.pow(2, DIGITS);
                case SOFTPLUS ->
                    argument.max(BigDecimal.ZERO)
                            .add(log(BigDecimal.ONE.add(exp(argument.abs().negate()))));
                case MINUS_LOG -> log(argument).negate();
            };
            sum = sum.add(row.weight.multiply(term), DIGITS);
        }
        return sum;
    }

    /** How far a sum of squares, or a quadratic form, may be off at the point when it is computed in double precision. */
    double rounding(BigDecimal[] point) {
        BigDecimal[] sizes = magnitudes(point);
        double squares = rows.stream()
                .mapToDouble(row -> row.weight.doubleValue()
                        * Math.pow(
                                dot(magnitudes(row.entries), sizes)
                                        .add(row.target.abs())
                                        .doubleValue(),
                                2))
                .sum();
        double error = loss == Loss.SQUARED ? 1e-14 * Math.sqrt(squares) : 0;
        double form = dot(sizes, magnitudes(linear))
                .add(dot(
                        sizes,
                        Arrays.stream(quadratic)
                                .map(row -> dot(magnitudes(row), sizes))
                                .toArray(BigDecimal[]::new)))
                .doubleValue();
        double weight = loss == Loss.SQUARED
                ? 0
                : rows.stream().mapToDouble(row -> row.weight.doubleValue()).sum();
        return error * (2 * Math.sqrt(Math.abs(value(point).doubleValue())) + error) + 1e-14 * (form + weight);
    }

    BigDecimal[] minimiser(BigDecimal[] start) {
        BigDecimal[] point = start;
        for (int round = 0; round < 60; round++) {
            BigDecimal[] next = search(point, newtonTarget(point));
            BigDecimal gain = value(point).subtract(value(next));
            point = next;
            if (gain.doubleValue()
                    <= 1e-13 * Math.abs(value(point).doubleValue()) + (loss == Loss.SQUARED ? 1e-60 : 1e-18)) {
                break;
            }
        }
        return point;
    }

    private BigDecimal[] search(BigDecimal[] point, BigDecimal[] target) {
        BigDecimal before = value(point);
        for (BigDecimal length = BigDecimal.ONE;
                length.doubleValue() > 1e-30;
                length = length.divide(BigDecimal.valueOf(4))) {
            BigDecimal[] trial = between(point, target, length);
            BigDecimal after = value(trial);
            if (after != null && after.compareTo(before) <= 0) {
                return trial;
            }
        }
        return point;
    }

    private BigDecimal[] newtonTarget(BigDecimal[] point) {
        BigDecimal[] gradient = times(quadratic, point);
        Arrays.setAll(gradient, index -> gradient[index].add(linear[index]));
        BigDecimal[][] hessian =
                Arrays.stream(quadratic).map(BigDecimal[]::clone).toArray(BigDecimal[][]::new);
        for (Row row : rows) {
            BigDecimal[] derivatives = derivatives(dot(row.entries, point).subtract(row.target));
            for (int first = 0; first < size; first++) {
                BigDecimal entry = row.weight.multiply(row.entries[first], DIGITS);
                gradient[first] = gradient[first].add(entry.multiply(derivatives[0]), DIGITS);
                BigDecimal bent = entry.multiply(derivatives[1], DIGITS);
                for (int second = 0; second < size; second++) {
                    hessian[first][second] = hessian[first][second].add(bent.multiply(row.entries[second]), DIGITS);
                }
            }
        }
        for (int index = 0; index < size; index++) {
            hessian[index][index] = hessian[index][index].add(
                    DAMPING.multiply(hessian[index][index].abs().add(new BigDecimal("1e-12"))), DIGITS);
        }
        return solveModel(point, gradient, hessian);
    }

    private BigDecimal[] derivatives(BigDecimal argument) {
        if (loss == Loss.SQUARED) {
            return new BigDecimal[] {TWO.multiply(argument), TWO};
        }
        if (loss == Loss.MINUS_LOG) {
            BigDecimal reciprocal = BigDecimal.ONE.divide(argument, DIGITS);
            return new BigDecimal[] {reciprocal.negate(), reciprocal.pow(2, DIGITS)};
        }
        BigDecimal odds = exp(argument.abs().negate());
        BigDecimal rarer = odds.divide(BigDecimal.ONE.add(odds), DIGITS);
        return new BigDecimal[] {
            argument.signum() > 0 ? BigDecimal.ONE.subtract(rarer) : rarer,
            rarer.multiply(BigDecimal.ONE.subtract(rarer), DIGITS)
        };
    }

    /** Walks to the minimiser of the free variables, fixes one that blocks the way, and else frees the one that pulls most. */
    private BigDecimal[] solveModel(BigDecimal[] origin, BigDecimal[] gradient, BigDecimal[][] hessian) {
        BigDecimal[] point = origin.clone();
        boolean[] fixed = new boolean[size];
        for (int round = 0; round < 20 * size; round++) {
            BigDecimal[] slopes = slopes(origin, gradient, hessian, point);
            int[] free = IntStream.range(0, size).filter(index -> !fixed[index]).toArray();
            BigDecimal[] solution = faceStep(free, slopes, hessian);
            int blocking = advance(point, free, solution);
            if (blocking >= 0) {
                fixed[blocking] = true;
                continue;
            }
            BigDecimal[] after = slopes(origin, gradient, hessian, point);
            IntFunction<BigDecimal> pull = index -> after[index]
                    .add(summed[index] ? solution[free.length] : BigDecimal.ZERO)
                    .multiply(BigDecimal.valueOf(
                            upper[index] != null && point[index].compareTo(upper[index]) == 0 ? 1 : -1));
            Optional<Integer> entering = IntStream.range(0, size)
                    .filter(index -> fixed[index] && pull.apply(index).signum() > 0)
                    .boxed()
                    .max(Comparator.comparing(pull::apply));
            if (entering.isEmpty()) {
                break;
            }
            fixed[entering.get()] = false;
        }
        return point;
    }

    private BigDecimal[] slopes(
            BigDecimal[] origin, BigDecimal[] gradient, BigDecimal[][] hessian, BigDecimal[] point) {
        BigDecimal[] change = times(
                hessian,
                IntStream.range(0, size)
                        .mapToObj(index -> point[index].subtract(origin[index]))
                        .toArray(BigDecimal[]::new));
        Arrays.setAll(change, index -> change[index].add(gradient[index]));
        return change;
    }

    /** The free variables' steps, and then the sum's multiplier. */
    private BigDecimal[] faceStep(int[] free, BigDecimal[] slopes, BigDecimal[][] hessian) {
        int count = free.length;
        BigDecimal[][] system =
                Stream.generate(() -> zeros(count + 2)).limit(count + 1).toArray(BigDecimal[][]::new);
        for (int row = 0; row < count; row++) {
            for (int column = 0; column < count; column++) {
                system[row][column] = hessian[free[row]][free[column]];
            }
            system[row][count] = summed[free[row]] ? BigDecimal.ONE : BigDecimal.ZERO;
            system[count][row] = system[row][count];
            system[row][count + 1] = slopes[free[row]].negate();
        }
        for (int pivot = 0; pivot <= count; pivot++) {
            for (int row = 0; row <= count && system[pivot][pivot].signum() != 0; row++) {
                BigDecimal factor =
                        row == pivot ? BigDecimal.ZERO : system[row][pivot].divide(system[pivot][pivot], DIGITS);
                for (int column = pivot; column <= count + 1; column++) {
                    system[row][column] = system[row][column].subtract(factor.multiply(system[pivot][column]), DIGITS);
                }
            }
        }
        return IntStream.rangeClosed(0, count)
                .mapToObj(row -> system[row][row].signum() == 0
                        ? BigDecimal.ZERO
                        : system[row][count + 1].divide(system[row][row], DIGITS))
                .toArray(BigDecimal[]::new);
    }

    /** Returns the variable that blocks the step, or -1. The last one in a sum cannot move, and so blocks nothing. */
    private int advance(BigDecimal[] point, int[] free, BigDecimal[] step) {
        boolean lone = Arrays.stream(free).filter(index -> summed[index]).count() == 1;
        BigDecimal length = BigDecimal.ONE;
        int blocking = -1;
        BigDecimal reached = null;
        for (int place = 0; place < free.length; place++) {
            step[place] = lone && summed[free[place]] ? BigDecimal.ZERO : step[place];
            BigDecimal bound = step[place].signum() < 0
                    ? lower[free[place]]
                    : step[place].signum() > 0 ? upper[free[place]] : null;
            BigDecimal room = bound == null
                    ? BigDecimal.ONE
                    : bound.subtract(point[free[place]])
                            .divide(step[place], DIGITS)
                            .max(BigDecimal.ZERO);
            if (room.compareTo(length) < 0) {
                length = room;
                blocking = free[place];
                reached = bound;
            }
        }
        for (int place = 0; place < free.length; place++) {
            point[free[place]] =
                    free[place] == blocking ? reached : point[free[place]].add(length.multiply(step[place]), DIGITS);
        }
        return blocking;
    }

    private static BigDecimal[] between(BigDecimal[] from, BigDecimal[] to, BigDecimal fraction) {
        return IntStream.range(0, from.length)
                .mapToObj(index -> from[index].add(fraction.multiply(to[index].subtract(from[index])), DIGITS))
                .toArray(BigDecimal[]::new);
    }

    private static BigDecimal[] times(BigDecimal[][] matrix, BigDecimal[] vector) {
        return Arrays.stream(matrix).map(row -> dot(row, vector)).toArray(BigDecimal[]::new);
    }

    private static BigDecimal[] magnitudes(BigDecimal[] vector) {
        return Arrays.stream(vector).map(BigDecimal::abs).toArray(BigDecimal[]::new);
    }

    /** The series at a 65536th of the argument, squared sixteen times. */
    private static BigDecimal exp(BigDecimal argument) {
        if (argument.doubleValue() < -700) {
            return BigDecimal.ZERO;
        }
        BigDecimal small = argument.divide(BigDecimal.valueOf(65536), SERIES);
        BigDecimal sum = BigDecimal.ONE;
        for (int term = 14; term > 0; term--) {
            sum = BigDecimal.ONE.add(sum.multiply(small, SERIES).divide(BigDecimal.valueOf(term), SERIES), SERIES);
        }
        return sum.pow(65536, SERIES);
    }

    /** One step of Halley's method triples the digits of the double's logarithm. */
    private static BigDecimal log(BigDecimal argument) {
        BigDecimal guess = new BigDecimal(Math.log(argument.doubleValue()));
        BigDecimal power = exp(guess);
        return guess.add(TWO.multiply(argument.subtract(power)).divide(argument.add(power), SERIES));
    }
}
