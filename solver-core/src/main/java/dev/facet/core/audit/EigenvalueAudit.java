package dev.facet.core.audit;

import dev.facet.core.Audit;
import dev.facet.core.Dataset;
import dev.facet.core.Options;
import dev.facet.core.Result;
import dev.facet.core.linear.Matrix;
import dev.facet.core.set.Simplex;
import java.util.Random;

/** Recomputes {@code -x'Ax / x'Bx}. */
public final class EigenvalueAudit {
    private EigenvalueAudit() {}

    public static Audit of(Dataset data, Matrix metric, Result result, Options options) {
        int size = metric.rows();
        double[] point = Loops.point(result, size);
        double[] product = times(data, point);
        double[] metricProduct = Loops.times(metric, point);
        double denominator = Loops.dot(point, metricProduct);
        double eigenvalue = Loops.dot(point, product) / denominator;
        double[] slack = Loops.each(size, index -> eigenvalue * metricProduct[index] - product[index]);
        double[] probe = new Random(0).doubles(size, -1, 1).toArray();
        double[] image = times(data, probe);
        double[] metricImage = Loops.times(metric, probe);
        double scale = Math.sqrt(Loops.dot(image, image) / Loops.dot(metricImage, metricImage));
        Simplex set = Simplex.unit(size);
        return new Finding(set.infeasibility(point), -eigenvalue, 2 / denominator * set.gap(point, slack), scale, scale)
                .judge(result, options);
    }

    private static double[] times(Dataset data, double[] vector) {
        if (!data.matrices().containsKey("spectrum")) {
            return Loops.times(data.matrix("matrix"), vector);
        }
        Matrix given = data.matrix("reflector");
        double[] reflector = (given.columns() == 1 ? given : given.transposed()).column(0);
        double[] spectrum = data.matrix("spectrum").column(0);
        double[] reflected = reflect(reflector, vector);
        return reflect(reflector, Loops.each(vector.length, index -> spectrum[index] * reflected[index]));
    }

    private static double[] reflect(double[] reflector, double[] vector) {
        double factor = 2 * Loops.dot(reflector, vector) / Loops.dot(reflector, reflector);
        return Loops.each(vector.length, index -> vector[index] - factor * reflector[index]);
    }
}
