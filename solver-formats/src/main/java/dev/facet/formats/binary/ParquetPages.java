package dev.facet.formats.binary;

import dev.facet.formats.source.Source;
import io.airlift.compress.Decompressor;
import io.airlift.compress.lz4.Lz4Decompressor;
import io.airlift.compress.snappy.SnappyDecompressor;
import io.airlift.compress.zstd.ZstdDecompressor;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Objects;
import java.util.zip.GZIPInputStream;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.page.DataPage;
import org.apache.parquet.column.page.DataPageV1;
import org.apache.parquet.column.page.DataPageV2;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.page.PageReader;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.Util;
import org.brotli.dec.BrotliInputStream;
import org.jspecify.annotations.Nullable;

/** The pages of one column in one row group, inflated for Parquet's decoders. Its own file reader would need Hadoop. */
final class ParquetPages implements PageReader {
    private final Source source;
    private final ColumnMetaData chunk;
    private final long rows;
    private final Deque<DataPage> pages = new ArrayDeque<>();
    private @Nullable DictionaryPage dictionary;

    ParquetPages(Source source, byte[] file, ColumnMetaData chunk, long rows) throws IOException {
        this.source = source;
        this.chunk = chunk;
        this.rows = rows;
        long dictionaryAt = chunk.getDictionary_page_offset();
        int start = Math.toIntExact(
                dictionaryAt > 0 ? Math.min(dictionaryAt, chunk.getData_page_offset()) : chunk.getData_page_offset());
        InputStream stream =
                new ByteArrayInputStream(file, Objects.checkIndex(start, file.length), file.length - start);
        for (long left = rows; left > 0; ) {
            PageHeader header = Util.readPageHeader(stream);
            source.admitInflated(header.getUncompressed_page_size());
            left -= add(header, stream.readNBytes(header.getCompressed_page_size()), left);
        }
    }

    @Override
    public @Nullable DictionaryPage readDictionaryPage() {
        return dictionary;
    }

    @Override
    public long getTotalValueCount() {
        return rows;
    }

    @Override
    public DataPage readPage() {
        return pages.remove();
    }

    /** Returns the number of the page's values. */
    private long add(PageHeader header, byte[] body, long mostValues) throws IOException {
        int size = header.getUncompressed_page_size();
        switch (header.getType()) {
            case DICTIONARY_PAGE ->
                dictionary = new DictionaryPage(
                        inflate(body, size),
                        Objects.checkIndex(header.getDictionary_page_header().getNum_values(), size + 1),
                        Encoding.PLAIN);
            case DATA_PAGE -> pages.add(page(header.getData_page_header(), body, size));
            case DATA_PAGE_V2 -> pages.add(page(header.getData_page_header_v2(), body, size));
            default -> {}
        }
        return header.isSetData_page_header() || header.isSetData_page_header_v2()
                ? Objects.checkIndex(pages.getLast().getValueCount(), mostValues + 1)
                : 0;
    }

    private DataPage page(DataPageHeader header, byte[] body, int size) throws IOException {
        return new DataPageV1(
                inflate(body, size),
                header.getNum_values(),
                size,
                null,
                encoding(header.getRepetition_level_encoding()),
                encoding(header.getDefinition_level_encoding()),
                encoding(header.getEncoding()));
    }

    /** Its levels stand before the data, and are never compressed. */
    private DataPage page(DataPageHeaderV2 header, byte[] body, int size) throws IOException {
        int repetitions = header.getRepetition_levels_byte_length();
        int levels = repetitions + header.getDefinition_levels_byte_length();
        byte[] data = Arrays.copyOfRange(body, levels, body.length);
        return DataPageV2.uncompressed(
                header.getNum_rows(),
                header.getNum_nulls(),
                header.getNum_values(),
                BytesInput.from(body, 0, repetitions),
                BytesInput.from(body, repetitions, levels - repetitions),
                encoding(header.getEncoding()),
                header.isIs_compressed() && data.length > 0 ? inflate(data, size - levels) : BytesInput.from(data),
                null);
    }

    private static Encoding encoding(org.apache.parquet.format.Encoding stored) {
        return Encoding.valueOf(stored.name());
    }

    private BytesInput inflate(byte[] body, int size) throws IOException {
        return BytesInput.from(
                switch (chunk.getCodec()) {
                    case UNCOMPRESSED -> body;
                    case SNAPPY -> inflate(new SnappyDecompressor(), body, size);
                    case ZSTD -> inflate(new ZstdDecompressor(), body, size);
                    case LZ4_RAW -> inflate(new Lz4Decompressor(), body, size);
                    case LZ4 -> inflateFramed(body, size);
                    case GZIP -> new GZIPInputStream(new ByteArrayInputStream(body)).readNBytes(size);
                    case BROTLI -> new BrotliInputStream(new ByteArrayInputStream(body)).readNBytes(size);
                    default ->
                        throw source.refusal(
                                "it is compressed with " + chunk.getCodec() + ". Save it with snappy, zstd or gzip.");
                });
    }

    private static byte[] inflate(Decompressor codec, byte[] body, int size) throws IOException {
        byte[] plain = new byte[size];
        if (size > 0 && codec.decompress(body, 0, body.length, plain, 0, size) != size) {
            throw new EOFException();
        }
        return plain;
    }

    /** Under the old name of LZ4, Hadoop puts both sizes before each block, and other writers do not. */
    private static byte[] inflateFramed(byte[] body, int size) throws IOException {
        ByteBuffer blocks = ByteBuffer.wrap(body);
        if (body.length < 8
                || blocks.getInt(0) <= 0
                || blocks.getInt(0) > size
                || blocks.getInt(4) <= 0
                || blocks.getInt(4) > body.length - 8) {
            return inflate(new Lz4Decompressor(), body, size);
        }
        byte[] plain = new byte[size];
        for (int done = 0; done < size; ) {
            int length = blocks.getInt(blocks.position() + 4);
            done += new Lz4Decompressor().decompress(body, blocks.position() + 8, length, plain, done, size - done);
            blocks.position(blocks.position() + 8 + length);
        }
        return plain;
    }
}
