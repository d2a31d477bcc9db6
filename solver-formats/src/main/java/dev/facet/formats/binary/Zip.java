package dev.facet.formats.binary;

import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.Matrix;
import dev.facet.core.linear.SparseMatrix;
import dev.facet.formats.source.Cells;
import dev.facet.formats.source.Source;
import dev.facet.formats.table.MatrixTable;
import dev.facet.formats.table.Table;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/** Zip archives: a workbook, NumPy's .npz, a sparse matrix from SciPy, or just a zipped file. */
public final class Zip {
    public static final String MAGIC = "PK\3\4";

    private final Source source;
    private final ZipFile archive;

    private Zip(Source source, ZipFile archive) {
        this.source = source;
        this.archive = archive;
    }

    public static Table read(Source source, Source.Reader<Table> entryReader) throws IOException {
        byte[] bytes = source.stream().readAllBytes();
        try (ZipFile archive = ZipFile.builder().setByteArray(bytes).get()) {
            Zip zip = new Zip(source, archive);
            List<String> names = Collections.list(archive.getEntries()).stream()
                    .filter(entry -> !entry.isDirectory())
                    .map(ZipArchiveEntry::getName)
                    .filter(name -> !name.startsWith("__MACOSX/"))
                    .toList();
            if (names.contains("xl/workbook.xml")) {
                zip.requireModestInflation(names);
                return Workbook.read(source, bytes);
            }
            if (names.containsAll(List.of("format.npy", "shape.npy", "data.npy"))) {
                return new MatrixTable(source, zip.sparse());
            }
            List<String> parts =
                    names.stream().map(name -> name.replaceFirst("\\.npy$", "")).toList();
            // The World Bank packs two files of notes with each table. Beside a single file, a part names a table in
            // it.
            int[] tables =
                    Vectors.where(names.size(), place -> !names.get(place).startsWith("Metadata_"));
            boolean plain = tables.length == 1
                    && source.part
                            .filter(part ->
                                    parts.contains(part) || names.get(tables[0]).endsWith(".npy"))
                            .isEmpty();
            zip.enter(names.get(plain ? tables[0] : source.choosePart(parts, "arrays or files")));
            return entryReader.read(source);
        }
    }

    /** The workbook's reader inflates entries out of sight, so they are tried here first. */
    private void requireModestInflation(List<String> names) throws IOException {
        source.enter(new java.io.SequenceInputStream(Collections.enumeration(streams(names))));
        source.stream().transferTo(OutputStream.nullOutputStream());
    }

    private List<InputStream> streams(List<String> names) throws IOException {
        List<InputStream> streams = new ArrayList<>();
        for (String name : names) {
            streams.add(archive.getInputStream(archive.getEntry(name)));
        }
        return streams;
    }

    private void enter(String name) throws IOException {
        if (archive.getEntry(name) == null) {
            throw source.refusal("the archive lacks " + name + ".");
        }
        source.enter(archive.getInputStream(archive.getEntry(name)));
    }

    private double[] vector(String name) throws IOException {
        enter(name + ".npy");
        DenseMatrix array = Npy.read(source);
        if (array.columns() != 1) {
            throw source.refusal("its " + name + " is not a vector. Save the matrix in CSR form.");
        }
        return array.column(0);
    }

    private Matrix sparse() throws IOException {
        enter("format.npy");
        Npy.header(source);
        String format = source.peek(12).replace("\0", "");
        double[] shape = vector("shape");
        if (!List.of("csr", "csc", "coo").contains(format) || shape.length != 2 || !(shape[0] >= 1 && shape[1] >= 1)) {
            throw source.refusal("Facet reads SciPy's csr, csc and coo matrices, and this is " + Cells.quote(format)
                    + ". Save it with tocsr().");
        }
        double[] values = vector("data");
        source.requirePlausible(
                (long) shape[0] + " x " + (long) shape[1], (long) Math.max(shape[0], shape[1]), values.length);
        double[] rows = format.equals("coo")
                ? vector("row")
                : format.equals("csc") ? vector("indices") : expanded(values.length);
        double[] columns = format.equals("coo")
                ? vector("col")
                : format.equals("csr") ? vector("indices") : expanded(values.length);
        if (rows.length != values.length || columns.length != values.length) {
            throw source.refusal("its indices and values differ in number. It may be damaged.");
        }
        SparseMatrix.Builder builder = new SparseMatrix.Builder();
        for (int entry = 0; entry < values.length; entry++) {
            builder.add((int) rows[entry], (int) columns[entry], values[entry]);
        }
        return builder.build((int) shape[0], (int) shape[1]);
    }

    /** The compressed index, with one value for each entry. */
    private double[] expanded(int entries) throws IOException {
        double[] starts = vector("indptr");
        double[] indices = new double[entries];
        for (int entry = 0, group = 0; entry < entries; entry++) {
            while (group + 1 < starts.length && starts[group + 1] <= entry) {
                group++;
            }
            indices[entry] = group;
        }
        return indices;
    }
}
