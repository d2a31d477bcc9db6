package dev.facet.core.set;

import dev.facet.core.BadInputException;
import dev.facet.core.kernel.Vectors;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** A partition of the variables, with the total of each block. Block b holds the members from start(b) up to end(b). */
final class Blocks {
    private final int[] blockOf;
    private final double[] totals;
    private final int[] starts;
    /** Empty where there is one block, whose members are all variables in order. */
    private final int[] members;

    Blocks(int[] blockOf, double[] totals) {
        this.blockOf = blockOf;
        this.totals = totals;
        starts = new int[totals.length + 1];
        members = new int[totals.length == 1 ? 0 : blockOf.length];
        for (int variable = 0; variable < blockOf.length; variable++) {
            if (blockOf[variable] < 0 || blockOf[variable] >= totals.length) {
                throw new BadInputException(
                        "The blocks are not a partition: variable " + (variable + 1) + " is in block "
                                + blockOf[variable] + ", but they are numbered from 0 to " + (totals.length - 1) + ".");
            }
        }
        for (int variable = 0; variable < members.length; variable++) {
            starts[blockOf[variable] + 1]++;
        }
        if (totals.length == 1) {
            starts[1] = blockOf.length;
        }
        for (int block = 0; block < totals.length; block++) {
            if (starts[block + 1] == 0) {
                throw new BadInputException("The blocks are not a partition: block " + block + " has no variable.");
            }
            starts[block + 1] += starts[block];
        }
        int[] next = starts.clone();
        for (int variable = 0; variable < members.length; variable++) {
            members[next[blockOf[variable]]++] = variable;
        }
    }

    private Blocks(Blocks partition, double[] totals) {
        blockOf = partition.blockOf;
        starts = partition.starts;
        members = partition.members;
        this.totals = totals;
    }

    Blocks withTotals(double[] others) {
        return new Blocks(this, others);
    }

    int dimension() {
        return blockOf.length;
    }

    int count() {
        return totals.length;
    }

    int start(int block) {
        return starts[block];
    }

    int end(int block) {
        return starts[block + 1];
    }

    int member(int place) {
        return members.length == 0 ? place : members[place];
    }

    int of(int variable) {
        return blockOf[variable];
    }

    double total(int block) {
        return totals[block];
    }

    double budget() {
        return Vectors.sum(totals);
    }

    double sum(int block, double[] vector) {
        double sum = 0;
        for (int place = start(block); place < end(block); place++) {
            sum += vector[member(place)];
        }
        return sum;
    }

    /** The block's mean gradient, weighted by the point: at a stationary point, the multiplier of its sum. */
    double multiplier(int block, double[] point, double[] gradient) {
        double sum = 0;
        for (int place = start(block); place < end(block); place++) {
            if (point[member(place)] != 0) {
                sum += point[member(place)] * gradient[member(place)];
            }
        }
        return sum / totals[block];
    }

    double slope(int block, double multiplier, double[] gradient, double[] direction) {
        double slope = 0;
        for (int place = start(block); place < end(block); place++) {
            slope += (gradient[member(place)] - multiplier) * direction[member(place)];
        }
        return slope;
    }

    /** The blocks of some variables, with new totals. Blocks that are left empty drop out. */
    Blocks restrict(int[] variables, IntToDoubleFunction total) {
        int[] renumbered = new int[count()];
        Arrays.fill(renumbered, -1);
        int[] newBlockOf = new int[variables.length];
        double[] newTotals = new double[count()];
        int kept = 0;
        for (int place = 0; place < variables.length; place++) {
            int block = blockOf[variables[place]];
            if (renumbered[block] < 0) {
                newTotals[kept] = total.applyAsDouble(block);
                renumbered[block] = kept++;
            }
            newBlockOf[place] = renumbered[block];
        }
        return new Blocks(newBlockOf, Arrays.copyOf(newTotals, kept));
    }
}
