package dev.facet.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.facet.core.BadInputException;
import dev.facet.core.Layout;
import dev.facet.core.kernel.Draws;
import dev.facet.formats.load.Loaded;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** An image of 2 lines, 3 samples and 4 bands, whose value is 100 line + 10 sample + band + 1. */
class EnviTest extends WithFiles {
    private static final String HEADER =
            "ENVI|description = {|  made up, a = b}|samples = 3|lines   = 2|bands = 4|header offset = 2|data type = 2|byte order = 1|";
    private static final String SPECTRA = "nm,a,b|400,1,2|500,3,1|600,2,5|700,1,1";

    private static byte[] image(String interleave) {
        ByteBuffer bytes = ByteBuffer.allocate(2 + 2 * 24);
        for (int cell = 0; cell < 24; cell++) {
            int line = cell / 12;
            int sample = cell / 4 % 3;
            int band = cell % 4;
            int place = interleave.equals("bip")
                    ? cell
                    : interleave.equals("bil") ? 12 * line + 3 * band + sample : 6 * band + 3 * line + sample;
            bytes.putShort(2 + 2 * place, (short) (100 * line + 10 * sample + band + 1));
        }
        return bytes.array();
    }

    private Loaded unmixed(String spectra, String header, byte[] data, String named) throws IOException {
        file("scene.hdr", header);
        Files.write(folder.resolve("scene.img"), data);
        return load(Layout.SUPERVISED, spectra, "targets=" + folder.resolve(named));
    }

    @ParameterizedTest
    @CsvSource({"bsq,scene.hdr", "bil,scene.img", "bip,scene.hdr"})
    void everyInterleaveGivesThePixels(String interleave, String named) throws IOException {
        Loaded loaded = unmixed(SPECTRA, HEADER + "interleave = " + interleave, image(interleave), named);
        assertThat(loaded.data().text("targets")).containsExactly("r1c1", "r1c2", "r1c3", "r2c1", "r2c2", "r2c3");
        assertThat(columns(loaded, "target")[4]).containsExactly(111, 112, 113, 114);
    }

    @Test
    void theHeadersScaleBadBandsAndWavelengthsHold() throws IOException {
        String header = HEADER
                + "interleave = bip|reflectance scale factor = 100|bbl = {1, 0,|1, 1}|wavelength = {0.4, 0.5, 0.6, 0.7}";
        for (String spectra : List.of(SPECTRA, SPECTRA.replace("|500,3,1", ""))) {
            Loaded loaded = unmixed(spectra, header, image("bip"), "scene.hdr");
            assertThat(columns(loaded, "target")[4]).containsExactly(1.11, 1.13, 1.14);
            assertThat(columns(loaded, "features")[0]).containsExactly(1, 2, 1);
        }
        assertThatThrownBy(() -> unmixed(SPECTRA, header.replace("0.7", "0.9"), image("bip"), "scene.hdr"))
                .hasMessageContaining("bands are not those");
    }

    @Test
    void aPixelOfTheCodeForNoDataIsLeftOut() throws IOException {
        byte[] data = image("bip");
        Arrays.fill(data, 2, 10, (byte) 0);
        assertThat(unmixed(SPECTRA, HEADER + "interleave = bip|data ignore value = 0", data, "scene.img")
                        .summary())
                .contains("1 empty target: r1c1");
    }

    @Test
    void aSpectralLibraryHasItsSpectraByName() throws IOException {
        Files.write(folder.resolve("library.sli"), new byte[] {1, 2, 3, 4, 5, 6});
        file(
                "library.hdr",
                "ENVI|file type = ENVI Spectral Library|samples = 3|lines = 2|bands = 1|data type = 1|spectra names = {clay, quartz}");
        Loaded loaded = DataFiles.load(
                Layout.SUPERVISED,
                folder.resolve("library.sli").toString(),
                options("targets=" + file("pixels", "p|1|2|2")));
        assertThat(loaded.data().text("columns")).containsExactly("clay", "quartz");
        assertThat(columns(loaded, "features")[1]).containsExactly(4, 5, 6);
    }

    @Test
    void aClaimBeyondTheFileIsRefused() {
        for (byte[] data : List.of(image("bip"), new byte[0])) {
            assertThatThrownBy(() ->
                            unmixed(SPECTRA, HEADER.replace("= 3", "= 300000") + "interleave = bip", data, "scene.hdr"))
                    .hasMessageContaining("claims");
        }
    }

    @Test
    void aMutatedHeaderOrImageGivesACleanRefusalOrAResult() throws IOException {
        Draws draws = new Draws(3, 0);
        byte[] header = Writers.utf8(
                HEADER
                        + "interleave = bil|bbl = {1,0,1,1}|wavelength = {400,500,600,700}|data ignore value = 1|data gain values = {1,2,1,1}");
        for (int round = 0; round < 1000; round++) {
            byte[] data = round % 4 == 0 ? RoundTripTest.mutated(image("bil"), draws) : image("bil");
            try {
                assertThat(unmixed(
                                        SPECTRA,
                                        new String(RoundTripTest.mutated(header, draws), StandardCharsets.ISO_8859_1),
                                        data,
                                        "scene.hdr")
                                .summary())
                        .startsWith("Read ");
            } catch (BadInputException refusal) {
                assertThat(refusal).hasMessageContaining(folder.toString());
            }
        }
    }
}
