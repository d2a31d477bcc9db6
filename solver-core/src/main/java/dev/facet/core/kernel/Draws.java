package dev.facet.core.kernel;

import java.util.Arrays;

/** Seeded random numbers that are the same on every JVM: SplitMix64, with the polar method for normal ones. */
public final class Draws {
    private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

    private long state;
    private double spareNormal = Double.NaN;

    /** Streams of one seed are independent, so parallel tasks can each have their own. */
    public Draws(long seed, long stream) {
        state = mix(mix(seed + GOLDEN_RATIO) + stream);
    }

    /** From 0 up to, but not including, 1. */
    public double uniform() {
        state += GOLDEN_RATIO;
        return (mix(state) >>> 11) * 0x1p-53;
    }

    public int below(int bound) {
        return (int) (uniform() * bound);
    }

    public double sign() {
        return uniform() < 0.5 ? -1 : 1;
    }

    public double exponential() {
        return -StrictMath.log(1 - uniform());
    }

    public double normal() {
        double spare = spareNormal;
        spareNormal = Double.NaN;
        while (Double.isNaN(spare)) {
            double first = 2 * uniform() - 1;
            double second = 2 * uniform() - 1;
            double square = first * first + second * second;
            if (square > 0 && square < 1) {
                double factor = Math.sqrt(-2 * StrictMath.log(square) / square);
                spareNormal = second * factor;
                return first * factor;
            }
        }
        return spare;
    }

    public double[] uniforms(int length) {
        double[] vector = new double[length];
        for (int index = 0; index < length; index++) {
            vector[index] = uniform();
        }
        return vector;
    }

    public double[] normals(int length) {
        double[] vector = new double[length];
        Arrays.setAll(vector, index -> normal());
        return vector;
    }

    /** Shuffles in place, and returns the same array. */
    public int[] shuffle(int[] items) {
        for (int last = items.length - 1; last > 0; last--) {
            int other = below(last + 1);
            int item = items[last];
            items[last] = items[other];
            items[other] = item;
        }
        return items;
    }

    private static long mix(long value) {
        long mixed = (value ^ (value >>> 30)) * 0xBF58476D1CE4E5B9L;
        mixed = (mixed ^ (mixed >>> 27)) * 0x94D049BB133111EBL;
        return mixed ^ (mixed >>> 31);
    }
}
