package example;

import dev.facet.core.Facet;
import dev.facet.core.Result;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.Matrix;
import dev.facet.core.problem.Lasso;
import dev.facet.core.set.Simplex;
import dev.facet.v1.ListRunsRequest;
import dev.facet.v1.RunServiceGrpc;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.NullMarked;

/** Fits a lasso, minimises a lambda and, if FACET_SERVER names a server, asks it for its newest runs. */
@NullMarked
public final class Example {
    private static final double[] COUNTS = {1, 3, 6};

    private Example() {}

    public static void main(String[] arguments) {
        Matrix features = DenseMatrix.ofColumns(new double[] {1, 0, 1, 2}, new double[] {0, 1, 1, 1});
        Result fit = Facet.solve(Lasso.of(features, new double[] {3, 1, 3, 5})
                .columnNames(List.of("dose", "age"))
                .radius(2));
        System.out.printf(Locale.ROOT, "dose: %.3f%n", fit.solution().toDense()[0]);

        double[] shares =
                Facet.minimize(Example::surprise, Simplex.unit(3)).solution().toDense();
        System.out.printf(Locale.ROOT, "shares: %.3f %.3f %.3f%n", shares[0], shares[1], shares[2]);

        String server = System.getenv("FACET_SERVER");
        if (server != null) {
            ManagedChannel channel = Grpc.newChannelBuilder(server, InsecureChannelCredentials.create())
                    .build();
            ListRunsRequest request =
                    ListRunsRequest.newBuilder().setPageSize(2).build();
            System.out.print("newest:");
            RunServiceGrpc.newBlockingStub(channel)
                    .listRuns(request)
                    .getRunsList()
                    .forEach(run -> System.out.print(" " + run.getSpec().getProblem()));
            System.out.println();
            channel.shutdown();
        }
    }

    /** Minus the log-likelihood of the counts. */
    private static double surprise(double[] point, double[] gradient) {
        double value = 0;
        for (int index = 0; index < point.length; index++) {
            value -= COUNTS[index] * Math.log(point[index]);
            gradient[index] = -COUNTS[index] / point[index];
        }
        return value;
    }
}
