package dev.facet.core;

import java.math.BigDecimal;
import java.math.MathContext;

/** Numbers in messages. */
@Internal
public final class Numbers {
    private Numbers() {}

    /** Six significant digits, without trailing zeros. */
    public static String text(double value) {
        return rounded(value, 6);
    }

    /** Three significant digits, for gaps and tolerances. */
    public static String brief(double value) {
        return rounded(value, 3);
    }

    public static String rounded(double value, int digits) {
        if (!Double.isFinite(value)) {
            return Double.toString(value);
        }
        BigDecimal number = new BigDecimal(value, new MathContext(digits)).stripTrailingZeros();
        int exponent = number.precision() - number.scale() - 1;
        return exponent >= -4 && exponent < 9
                ? number.toPlainString()
                : number.movePointLeft(exponent).stripTrailingZeros().toPlainString() + "e" + exponent;
    }
}
